/* What each request does at the port. */
#include "hpi_internal.h"

#define CONTINUES 1u
#define UNTIL_HINT 1u

/* The control field of a run. */
#define ACCESS 0x03u
#define READ 0x04u
#define SECOND_HALF 0x08u
#define ONE_STROBE 0x10u
#define LOW_HALF_FIRST 0x20u
#define KNOWN_CONTROL 0x3Fu

/* The fields that lead TRANSFER's body, each run, and the reply's body are all this long. */
#define HEADER_BYTES 4u

#define HPIC_HRDY 0x8u
#define MAX_HOLD_MILLISECONDS 1000u
#define MAX_WAIT_MICROSECONDS UINT32_C(100000)
#define SLEEP_MICROSECONDS 200u

enum handshake { BY_PIN, BY_POLL, BY_NOTHING };

struct transfer {
    const struct hpi_port *port;
    enum handshake handshake;
    uint32_t timeout;
};

static uint32_t now(const struct hpi_port *port)
{
    return port->microseconds(port->context);
}

static bool strobe(const struct transfer *transfer, unsigned control, bool wait, uint32_t *data)
{
    const struct hpi_port *port = transfer->port;
    struct hpi_strobe strobe = {
        .access = (enum hpi_access)(control & ACCESS),
        .read = control & READ,
        .second_half = control & SECOND_HALF,
        .wait = wait,
        .timeout = transfer->timeout,
    };
    uint32_t mask = port->width == 16 ? UINT16_MAX : UINT32_MAX;
    bool done;

    *data &= mask;
    done = port->strobe(port->context, &strobe, data);
    *data &= mask;
    return done;
}

static bool needs_poll(unsigned control)
{
    unsigned access = control & ACCESS;

    return !(control & SECOND_HALF) && access != HPI_HPIC && !(access == HPI_HPIA && (control & READ));
}

static bool poll_until_ready(const struct transfer *transfer)
{
    uint32_t began = now(transfer->port);

    for (;;) {
        /* The time is taken first, so that a stall of ours is followed by one more look. */
        bool late = now(transfer->port) - began >= transfer->timeout;
        uint32_t hpic = 0;

        if (!strobe(transfer, HPI_HPIC | READ, true, &hpic))
            return false;
        if (hpic & HPIC_HRDY)
            return true;
        if (late)
            return false;
    }
}

static bool two_strobes(const struct transfer *transfer, unsigned control, bool wait, uint32_t *word)
{
    bool is_hpic = (control & ACCESS) == HPI_HPIC;
    uint32_t low = *word & UINT16_MAX;
    uint32_t high = is_hpic && *word == low ? low : *word >> 16;

    if (!strobe(transfer, control, wait, control & LOW_HALF_FIRST ? &low : &high) ||
        !strobe(transfer, control | SECOND_HALF, wait, control & LOW_HALF_FIRST ? &high : &low))
        return false;
    *word = is_hpic && high == low ? low : high << 16 | low;
    return true;
}

static bool cycle(const struct transfer *transfer, unsigned control, uint32_t *word)
{
    bool wait = transfer->handshake == BY_PIN;

    if (transfer->handshake == BY_POLL && needs_poll(control) && !poll_until_ready(transfer))
        return false;
    if (transfer->port->width == 32 || (control & ONE_STROBE))
        return strobe(transfer, control, wait, word);
    return two_strobes(transfer, control, wait, word);
}

/* A request is checked whole, so that a malformed one makes no cycle at all. */
static bool is_sound_transfer(const struct request *request, unsigned width, size_t reply_room)
{
    const uint8_t *body = request->body;

    if (request->length < HEADER_BYTES || body[0] > BY_NOTHING || body[1] != 0 ||
        get16(body + 2) > MAX_HOLD_MILLISECONDS)
        return false;
    reply_room -= HEADER_BYTES;
    for (size_t at = HEADER_BYTES; at < request->length;) {
        unsigned control;
        size_t count;

        if (request->length - at < HEADER_BYTES)
            return false;
        control = get16(body + at);
        count = get16(body + at + 2);
        at += HEADER_BYTES;
        if ((control & ~KNOWN_CONTROL) || (control & ONE_STROBE ? width != 16 : (control & SECOND_HALF) != 0))
            return false;
        if (count > (control & READ ? reply_room : request->length - at) / 4)
            return false;
        if (control & READ)
            reply_room -= 4 * count;
        else
            at += 4 * count;
    }
    return true;
}

static enum status run_transfer(const struct hpi_port *port, const struct request *request, struct body *reply)
{
    const uint8_t *at = request->body;
    const uint8_t *end = at + request->length;
    struct transfer transfer = {port, (enum handshake)at[0], UINT32_C(1000) * get16(at + 2)};
    uint32_t completed = 0;

    put32(reply->bytes, completed);
    reply->length = HEADER_BYTES;
    for (at += HEADER_BYTES; at < end;) {
        unsigned control = get16(at);
        unsigned count = get16(at + 2);

        for (at += HEADER_BYTES; count > 0; count--) {
            uint32_t word = control & READ ? 0 : get32(at);

            if (!cycle(&transfer, control, &word))
                return HELD;
            put32(reply->bytes, ++completed);
            if (control & READ) {
                put32(reply->bytes + reply->length, word);
                reply->length += 4;
            } else {
                at += 4;
            }
        }
    }
    return OK;
}

static enum status run_wait(const struct hpi_port *port, const struct request *request, struct body *reply)
{
    bool until_hint = request->flags & UNTIL_HINT;
    uint32_t began = now(port);
    uint32_t duration;

    if (request->length < 4 || get32(request->body) > MAX_WAIT_MICROSECONDS)
        return BAD_REQUEST;
    if (until_hint && !port->hint)
        return UNSUPPORTED;
    duration = get32(request->body);
    for (uint32_t passed = 0; passed < duration; passed = now(port) - began) {
        uint32_t left = duration - passed;

        if (until_hint && port->hint(port->context))
            break;
        if (port->sleep)
            port->sleep(port->context, until_hint && left > SLEEP_MICROSECONDS ? SLEEP_MICROSECONDS : left);
    }
    put32(reply->bytes, began);
    reply->bytes[4] = port->hint && port->hint(port->context);
    reply->length = 5;
    return OK;
}

enum status hpi_carry_out(const struct hpi_port *port, const struct request *request, bool last_succeeded,
                          struct body *reply)
{
    switch (request->type) {
    case TRANSFER:
        if (request->flags & ~CONTINUES)
            return BAD_REQUEST;
        if ((request->flags & CONTINUES) && !last_succeeded)
            return SKIPPED;
        return is_sound_transfer(request, port->width, reply->room) ? run_transfer(port, request, reply)
                                                                    : BAD_REQUEST;
    case WAIT:
        return request->flags & ~UNTIL_HINT ? BAD_REQUEST : run_wait(port, request, reply);
    case RESET:
        if (request->flags)
            return BAD_REQUEST;
        if (!port->reset)
            return UNSUPPORTED;
        return port->reset(port->context) ? OK : FAILED;
    case PING:
    case BYE:
        return request->flags ? BAD_REQUEST : OK;
    default:
        return UNSUPPORTED;
    }
}
