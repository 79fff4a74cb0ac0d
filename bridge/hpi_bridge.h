/*
 * The board's end of the link of docs/link-protocol.md, in C99 with no heap and no operating system.
 *
 * Fill in a struct hpi_port for your wiring, and give hpi_bridge_receive every byte that arrives.
 */
#ifndef HPI_BRIDGE_H
#define HPI_BRIDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * The longest frame, and how many requests a client may send ahead. Every file must see the same values.
 * A bridge keeps WINDOW frames and each line one more. Your receive buffer should hold WINDOW frames too.
 */
#ifndef HPI_BRIDGE_FRAME_BYTES
#define HPI_BRIDGE_FRAME_BYTES 512
#endif
#ifndef HPI_BRIDGE_WINDOW
#define HPI_BRIDGE_WINDOW 4
#endif

#if HPI_BRIDGE_FRAME_BYTES < 128 || HPI_BRIDGE_FRAME_BYTES > 65535
#error "HPI_BRIDGE_FRAME_BYTES must lie between 128 and 65535"
#endif
#if HPI_BRIDGE_WINDOW < 1 || HPI_BRIDGE_WINDOW > 255
#error "HPI_BRIDGE_WINDOW must lie between 1 and 255"
#endif

#define HPI_BRIDGE_MAX_TOKEN_BYTES 64

/* The values are the levels of HCNTL[1:0]. */
enum hpi_access { HPI_HPIC, HPI_HPID_INCREMENT, HPI_HPIA, HPI_HPID };

struct hpi_strobe {
    enum hpi_access access;
    bool read;        /* HR/W */
    bool second_half; /* HHWIL; always false in HPI32 */
    bool wait;        /* Stretch the strobe until the HRDY pin shows ready... */
    uint32_t timeout; /* ...but for at most this many microseconds. */
};

/* Your wiring. Each function gets `context`. */
struct hpi_port {
    void *context;
    unsigned width; /* 16 or 32 */
    bool sees_hrdy; /* Whether `strobe` can wait for the HRDY pin. */

    /* Makes one strobe, writing or reading *data. Returns false if it gave up waiting for HRDY. */
    bool (*strobe)(void *context, const struct hpi_strobe *strobe, uint32_t *data);
    /* A clock that counts up through all 32 bits, and wraps. */
    uint32_t (*microseconds)(void *context);

    /* The rest may be NULL. */

    /* Pulses the DSP's reset, and returns once the port can be used. Returns false if it failed. */
    bool (*reset)(void *context);
    /* Whether HINT is asserted, which is when the pin is low. */
    bool (*hint)(void *context);
    /* Sleeps for about this long. Without it, a wait spins on the clock. */
    void (*sleep)(void *context, uint32_t microseconds);
};

/* Sends bytes. It may drop some rather than block: the client asks again. */
typedef void hpi_send_function(void *context, const uint8_t *bytes, size_t count);

/* A serial port or a TCP connection. The fields are private. */
struct hpi_line {
    hpi_send_function *send;
    void *context;
    size_t length;
    uint8_t left_in_block;
    bool zero_follows;
    bool too_long;
    uint8_t frame[HPI_BRIDGE_FRAME_BYTES];
};

struct hpi_reply {
    size_t length;
    uint8_t bytes[HPI_BRIDGE_FRAME_BYTES];
};

/* The fields are private. */
struct hpi_bridge {
    const struct hpi_port *port;
    const char *token;
    const struct hpi_line *client;
    uint32_t nonce;
    uint32_t session;
    uint32_t heard_at;
    uint16_t frame_bytes;
    uint16_t expected;
    uint8_t window;
    uint8_t kept;
    uint8_t newest;
    bool last_succeeded;
    struct hpi_reply replies[HPI_BRIDGE_WINDOW];
};

/* Both pointers are kept. `token` is what clients must present, or NULL to admit any. */
void hpi_bridge_init(struct hpi_bridge *bridge, const struct hpi_port *port, const char *token);

void hpi_line_init(struct hpi_line *line, hpi_send_function *send, void *context);

/* Takes bytes as they come. It carries out and answers each request that they complete, before it returns. */
void hpi_bridge_receive(struct hpi_bridge *bridge, struct hpi_line *line, const uint8_t *bytes, size_t count);

/* Call this when a connection ends, so that the next client need not wait. */
void hpi_bridge_line_closed(struct hpi_bridge *bridge, const struct hpi_line *line);

bool hpi_bridge_is_client(const struct hpi_bridge *bridge, const struct hpi_line *line);

#ifdef __cplusplus
}
#endif

#endif
