/* Stands in for libc, with a tinyODIN on its pins, and also for a link library. It decodes every ioctl through the
 * kernel's own headers, and aborts on bytes that the kernel would not take. FAULT in the environment breaks it. */
#include <assert.h>
#include <errno.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { SPI = 1000, CHIP, DRIVEN, SENSED };
/* Line numbers, as in the test's wiring. */
enum { RST = 2, IN_REQ = 3, IN_ACK = 4, OUT_REQ = 5, OUT_ACK = 6, IN_ADDRESS = 10, OUT_ADDRESS = 30 };

static uint32_t offsets[2][64], counts[2], registers[4], neurons[256], events;
static uint8_t pins[64], synapses[1 << 15], outputs[4096], settings, was_reset;
static unsigned head, tail;

static int fault(const char *name) { return getenv("FAULT") && !strcmp(getenv("FAULT"), name); }

static void touch(int n, int weight, int leaking) {
    int v = (int32_t)(neurons[n] << 20) >> 20, leak = neurons[n] >> 24 & 127;
    v = !leaking ? v + weight : v < 0 ? (v + leak > 0 ? 0 : v + leak) : (v < leak ? 0 : v - leak);
    v = v > 2047 ? 2047 : v < -2048 ? -2048 : v;
    int hit = v >= (int)(neurons[n] >> 12 & 4095);
    neurons[n] = (neurons[n] & ~4095u) | (hit ? 0 : v & 4095);
    if (hit && !(neurons[n] >> 31)) outputs[tail++ % sizeof outputs] = n;
}

static void event(unsigned word) {
    assert(was_reset && !registers[0] && registers[1] && word < 0x200);
    for (unsigned n = 0; n <= registers[3]; n++) {
        int nibble = synapses[(n >> 1 & 3) << 13 | (word & 255) << 5 | n >> 3] >> 4 * (n & 1) & 15;
        if (word < 0x100 || word == 0x1FF || (word & 255) == n) touch(n, nibble - 2 * (nibble & 8), word >> 8);
    }
    events++;
}

uint32_t odin_link_version(void) { return 1; }

/* Memories power up with anything in them. */
int odin_link_reset(void) {
    memset(neurons, 0x5A, sizeof neurons);
    memset(synapses, 0x77, sizeof synapses);
    was_reset = 1;
    return 0;
}

int odin_link_spi(const uint8_t *mosi, uint8_t *miso, uint32_t bytes) {
    assert(bytes % 5 == 0);
    memset(miso, 0, bytes);
    for (; bytes && !fault("no chip"); bytes -= 5, mosi += 5, miso += 5) {
        unsigned space = mosi[0] >> 4 & 3, address = (mosi[0] & 15) << 12 | mosi[1] << 4 | mosi[2] >> 4;
        if (space == 0) {
            assert(address < 4);
            registers[address] = mosi[4];
            continue;
        }
        assert(registers[0] && head == tail && (space == 2 || address >> 8 < 4));
        uint8_t *cell = space == 1 ? (uint8_t *)&neurons[address & 255] + (address >> 8) : &synapses[address];
        if (mosi[0] & 0x40) *cell = (*cell & mosi[3]) | (mosi[4] & ~mosi[3]);
        if (mosi[0] & 0x80) miso[4] = *cell;
    }
    return 0;
}

/* The core stalls until each output has been taken. */
int odin_link_send(uint32_t word) {
    if (head != tail || (fault("stuck") && events > 300)) return 0;
    event(word);
    return 1;
}

int odin_link_receive(void) { return head == tail ? -1 : outputs[head++ % sizeof outputs]; }

static void settle(void) {
    if (pins[RST]) {
        assert(settings == 7 && !pins[IN_REQ] && !pins[OUT_ACK]);
        odin_link_reset();
    }
    unsigned word = 0;
    for (int bit = 0; bit < 10; bit++) word |= pins[IN_ADDRESS + bit] << bit;
    pins[IN_ACK] = pins[IN_REQ] && (pins[IN_ACK] || odin_link_send(word));
    if (pins[OUT_REQ] && pins[OUT_ACK]) head++;
    pins[OUT_REQ] = head != tail && !pins[OUT_ACK];
    for (int bit = 0; bit < 8; bit++) pins[OUT_ADDRESS + bit] = outputs[head % sizeof outputs] >> bit & 1;
}

int open(const char *path, int flags) {
    assert(flags == 0x80002);
    errno = EACCES;
    return fault("forbidden") ? -1 : strstr(path, "spi") ? SPI : CHIP;
}

int close(int descriptor) { return descriptor < SPI; }

int ioctl(int descriptor, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (descriptor == SPI && request == SPI_IOC_MESSAGE(1)) {
        struct spi_ioc_transfer *t = argument;
        assert(t->len <= 4096 && !t->speed_hz && !t->bits_per_word && !t->cs_change && !t->tx_nbits && !t->rx_nbits);
        odin_link_spi((uint8_t *)(uintptr_t)t->tx_buf, (uint8_t *)(uintptr_t)t->rx_buf, t->len);
        return t->len;
    } else if (descriptor == SPI) {
        settings |= (request == SPI_IOC_WR_MODE && *(uint8_t *)argument == SPI_MODE_0) |
                    (request == SPI_IOC_WR_BITS_PER_WORD && *(uint8_t *)argument == 8) << 1 |
                    (request == SPI_IOC_WR_MAX_SPEED_HZ && *(uint32_t *)argument == 2000000) << 2;
    } else if (descriptor == CHIP) {
        struct gpio_v2_line_request *r = argument;
        int input = r->config.flags == GPIO_V2_LINE_FLAG_INPUT;
        assert(request == GPIO_V2_GET_LINE_IOCTL && (input || r->config.flags == GPIO_V2_LINE_FLAG_OUTPUT));
        assert(!strcmp(r->consumer, "spikefix") && !r->config.num_attrs && !r->padding[0] && !r->config.padding[0]);
        memcpy(offsets[input], r->offsets, sizeof r->offsets);
        counts[input] = r->num_lines;
        r->fd = input ? SENSED : DRIVEN;
    } else {
        struct gpio_v2_line_values *values = argument;
        int input = descriptor == SENSED;
        assert(request == (input ? GPIO_V2_LINE_GET_VALUES_IOCTL : GPIO_V2_LINE_SET_VALUES_IOCTL));
        assert(values->mask && !(values->mask >> counts[input]));
        for (unsigned i = 0; i < counts[input]; i++) {
            if (!(values->mask >> i & 1)) continue;
            assert(input || offsets[0][i] < IN_ADDRESS || !pins[IN_REQ]);
            if (input) values->bits |= (uint64_t)pins[offsets[1][i]] << i;
            else pins[offsets[0][i]] = values->bits >> i & 1;
        }
        settle();
    }
    return 0;
}
