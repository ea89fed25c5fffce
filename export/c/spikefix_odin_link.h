/* What a library must export to stand in for the wires to an ODIN or tinyODIN: a USB bridge, or a simulation of the RTL.
 * Name it in a wiring file with "link: library". A result below those listed is an error, and ends the run. */
#ifndef SPIKEFIX_ODIN_LINK_H
#define SPIKEFIX_ODIN_LINK_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* 1 */
uint32_t odin_link_version(void);

/* Holds RST for eight clocks with SCK, input REQ and output ACK low. Returns 0. */
int odin_link_reset(void);

/* Shifts whole frames of five bytes in mode 0, highest bit first. Returns 0. */
int odin_link_spi(const uint8_t *mosi, uint8_t *miso, uint32_t bytes);

/* Offers an input event without waiting. Returns 1 once it is acknowledged, and 0 to be called again with the same
 * word: the chip may be stalled on an output, which the host fetches in between. */
int odin_link_send(uint32_t word);

/* Acknowledges an output event and returns its address, or returns -1 if there is none. */
int odin_link_receive(void);

#ifdef __cplusplus
}
#endif
#endif
