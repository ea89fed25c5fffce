package org.spikefix.engine;

import java.util.Set;

/**
 * Whether vector kernels can run, and how wide they are. The system property {@code spikefix.vector} is {@code off},
 * or a width in bits; without it the machine's own width is used. No result depends on it.
 */
public final class Lanes {
    /** Arrays that vector kernels touch are this much longer than their content, so no access needs a mask. */
    public static final int PADDING = 64;

    private static final String MODULE = "jdk.incubator.vector";
    private static final String SETTING = System.getProperty("spikefix.vector", "");

    /** False on a JVM started with neither {@code --add-modules jdk.incubator.vector} nor {@code -jar}. */
    public static final boolean AVAILABLE =
            !SETTING.equals("off") && (ModuleLayer.boot().findModule(MODULE).isPresent() || loadModule());

    private Lanes() {}

    /**
     * Adding the module on the command line makes every run print a warning and start more slowly, so the jar's manifest
     * lets us load it late.
     */
    private static boolean loadModule() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, MODULE);
            return true;
        } catch (ReflectiveOperationException notAllowed) {
            return false;
        }
    }

    /** The width to use on a machine that prefers the given one. */
    public static int bits(int preferred) {
        return Set.of("128", "256", "512").contains(SETTING) ? Integer.parseInt(SETTING) : Math.min(512, preferred);
    }
}
