package org.spikefix.io;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** The words by which users know the constants of our enums. */
public final class Names {
    private Names() {}

    /** {@code TOWARD_ZERO} is "toward-zero". */
    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Four significant digits, without an exponent where that is short, the same in every locale. */
    public static String of(double value) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "none" : value > 0 ? "infinity" : "-infinity";
        }
        int digits = Math.abs(value) >= 1e4 && Math.abs(value) < 1e15 ? (int) Math.log10(Math.abs(value)) + 1 : 4;
        BigDecimal rounded =
                BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        boolean plain = value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e15);
        return plain ? rounded.toPlainString() : String.format(Locale.ROOT, "%.3g", value);
    }

    /** A share as a percentage, which reads 0 or 100 only when it is exactly that. */
    public static String percent(double share) {
        if (Double.isNaN(share)) {
            return "-";
        }
        double shown = Math.rint(share * 1000) / 10;
        if (shown == 0 && share > 0) {
            return "<0.1 %";
        }
        return (shown == 0 || shown == 100) && shown == share * 100
                ? of(shown) + " %"
                : String.format(Locale.ROOT, "%.1f %%", shown);
    }
}
