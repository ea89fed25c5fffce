package org.spikefix.chip.odin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.spikefix.Cli;
import org.spikefix.analysis.compare.CoSimulation;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

/** What {@code compare --device} asks of a board. */
final class OdinTrafficTest {
    private static final int FRAME_BYTES = 5;

    /** The chip model, counting the frames that read a synapse, and if told to, spoiling their answers. */
    private static final class Tap implements Link {
        private final Link chip;
        private final boolean spoils;
        private long synapseReads;

        Tap(boolean tiny, boolean spoils) {
            chip = new OdinCore(tiny);
            this.spoils = spoils;
        }

        @Override
        public void reset() {
            chip.reset();
        }

        @Override
        public byte[] spi(byte[] frames) {
            byte[] answer = chip.spi(frames);
            for (int k = 0; k < frames.length; k += FRAME_BYTES) {
                if ((frames[k] & 0xF0) == 0xA0) {
                    synapseReads++;
                    answer[k + FRAME_BYTES - 1] ^= (byte) (spoils ? 0x11 : 0);
                }
            }
            return answer;
        }

        @Override
        public boolean send(int word) {
            return chip.send(word);
        }

        @Override
        public int receive() {
            return chip.receive();
        }
    }

    private static CoSimulation compare(Deployment chip, boolean tiny, Tap tap) {
        return CoSimulation.of(
                chip, 1, seed -> new Odin(tiny).start(chip.compiled().image(), tap));
    }

    private static long synapses(Deployment chip, boolean plastic) {
        return chip.compiled().image().layout().links().stream()
                .filter(link -> link.plastic() == plastic)
                .mapToLong(link -> link.wiring().synapses())
                .sum();
    }

    @Test
    void fixedWeightsAreReadOnce() {
        Deployment chip = Cli.deployment("tinyodin-layers", "tinyodin", "protocol={steps: 50}");
        Tap tap = new Tap(true, false);
        assertNull(compare(chip, true, tap).difference());
        assertEquals(synapses(chip, false), tap.synapseReads);
        assertEquals(
                VariableKey.WEIGHT,
                Objects.requireNonNull(compare(chip, true, new Tap(true, true)).difference())
                        .variable()
                        .name());
    }

    @Test
    void weightsThatLearnAreReadInEveryStep() {
        Deployment chip = Cli.deployment("odin-sdsp", "odin", "protocol={steps: 20}");
        Tap tap = new Tap(false, false);
        assertNull(compare(chip, false, tap).difference());
        assertTrue(synapses(chip, true) > 0 && tap.synapseReads >= 20 * synapses(chip, true));
    }
}
