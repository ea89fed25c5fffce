package org.spikefix.chip.generic;

/** The operations that round. Their numbers key stochastic rounding, so none may ever change. */
enum Site {
    DECAY(0),
    DIRECT(1),
    CURRENT(2),
    SHUNT(3),
    INHIBITION(4),
    SQUARE(5),
    SLOPE(6),
    COUPLING(7),
    SENSITIVITY(8),
    RECOVERY(9),
    QUOTIENT(10),
    CHANCE(11),
    RECEPTOR_DECAY(12),
    RECEPTOR_SCALE(13),
    RECEPTOR_GAIN(14),
    RECEPTOR_SHUNT(15),
    RECEPTOR_TAP(16),
    DELIVERY(32),
    UNUSED(33),
    FACILITATION(34),
    USED(35),
    DEPRESSION(36),
    RELEASE(37),
    EFFICACY(38),
    PRE_DECAY(39),
    POST_DECAY(40),
    AT_SPIKE(41),
    AT_ARRIVAL(42),
    TRIPLET(43),
    MODULATION(44);

    final int number;

    Site(int number) {
        this.number = number;
    }
}
