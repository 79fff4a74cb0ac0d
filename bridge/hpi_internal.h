/* What the bridge's own files share. */
#ifndef HPI_INTERNAL_H
#define HPI_INTERNAL_H

#include "hpi_bridge.h"

#define CHECKSUM_BYTES 4u

enum type { HELLO = 1, TRANSFER, WAIT, RESET, PING, BYE };

enum status {
    OK,
    HELD,
    SKIPPED,
    EARLY,
    BAD_REQUEST,
    UNSUPPORTED,
    FAILED,
    NO_SESSION,
    BUSY,
    BAD_TOKEN,
    BAD_VERSION
};

struct request {
    uint8_t type;
    uint8_t flags;
    uint16_t sequence;
    uint32_t session;
    const uint8_t *body;
    size_t length;
};

/* A reply's body as it is being written. */
struct body {
    uint8_t *bytes;
    size_t length;
    size_t room;
};

/* Takes one byte. If that ends a sound frame, returns the length of the message in line->frame; else 0. */
size_t hpi_frame_receive(struct hpi_line *line, uint8_t byte);

/* Puts the checksum after the message, where there must be room for it, and sends the frame. */
void hpi_frame_send(const struct hpi_line *line, uint8_t *message, size_t length);

/* Does at the port what a request asks. */
enum status hpi_carry_out(const struct hpi_port *port, const struct request *request, bool last_succeeded,
                          struct body *reply);

static inline uint16_t get16(const uint8_t *at)
{
    return (uint16_t)(at[0] | (unsigned)at[1] << 8);
}

static inline uint32_t get32(const uint8_t *at)
{
    return get16(at) | (uint32_t)get16(at + 2) << 16;
}

static inline void put16(uint8_t *at, uint16_t value)
{
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
}

static inline void put32(uint8_t *at, uint32_t value)
{
    put16(at, (uint16_t)value);
    put16(at + 2, (uint16_t)(value >> 16));
}

#endif
