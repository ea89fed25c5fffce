package org.spikefix.chip.odin;

/** The fields of a neuron's memory word: their lowest bits on ODIN and on tinyODIN, and their widths. */
enum Field {
    MODEL(0, 1, 0, 0),
    LEAK(1, 7, 24, 7),
    LEAK_EN(8, 1, 0, 0),
    THR(9, 8, 12, 12),
    CA_EN(17, 1, 0, 0),
    THETA_V(18, 8, 0, 0),
    THETA1(26, 3, 0, 0),
    THETA2(29, 3, 0, 0),
    THETA3(32, 3, 0, 0),
    CA_PERIOD(35, 5, 0, 0),
    V(70, 8, 0, 12),
    CA(78, 3, 0, 0),
    CA_COUNT(81, 5, 0, 0),
    DISABLED(127, 1, 31, 1);

    private final int odinLow;
    private final int odinWidth;
    private final int tinyLow;
    private final int tinyWidth;

    Field(int odinLow, int odinWidth, int tinyLow, int tinyWidth) {
        this.odinLow = odinLow;
        this.odinWidth = odinWidth;
        this.tinyLow = tinyLow;
        this.tinyWidth = tinyWidth;
    }

    /** A word is two longs, and no field lies across them. Only tinyODIN's potential has a sign. */
    int get(long[] word, boolean tiny) {
        int low = tiny ? tinyLow : odinLow;
        int value = (int) (word[low >> 6] >>> low) & ~(-1 << (tiny ? tinyWidth : odinWidth));
        return tiny && this == V ? value << 20 >> 20 : value;
    }

    void set(long[] word, boolean tiny, long value) {
        int low = tiny ? tinyLow : odinLow;
        long mask = ~(-1L << (tiny ? tinyWidth : odinWidth)) << low;
        word[low >> 6] = word[low >> 6] & ~mask | value << low & mask;
    }

    static int byteOf(long[] word, int index) {
        return (int) (word[index >> 3] >>> Byte.SIZE * index) & 0xFF;
    }

    static void setByte(long[] word, int index, int value) {
        word[index >> 3] ^= (long) (byteOf(word, index) ^ value) << Byte.SIZE * index;
    }
}
