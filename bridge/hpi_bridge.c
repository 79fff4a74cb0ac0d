/* Sessions: who the client is, and that each of its requests is carried out once and in order. */
#include <string.h>

#include "hpi_internal.h"

#define VERSION 1u
#define REPLY 0x80u
#define MIN_FRAME_BYTES 128u
#define LEASE_MICROSECONDS UINT32_C(10000000)

#define REQUEST_HEADER_BYTES 8u
#define REPLY_HEADER_BYTES 12u
#define HELLO_BYTES 6u
#define WELCOME_BYTES 12u

enum feature { HAS_RESET = 1, HAS_HINT = 2, HAS_HRDY = 4 };

void hpi_bridge_init(struct hpi_bridge *bridge, const struct hpi_port *port, const char *token)
{
    bridge->port = port;
    bridge->token = token;
    bridge->client = NULL;
    bridge->session = 0;
}

bool hpi_bridge_is_client(const struct hpi_bridge *bridge, const struct hpi_line *line)
{
    return bridge->client == line;
}

void hpi_bridge_line_closed(struct hpi_bridge *bridge, const struct hpi_line *line)
{
    if (bridge->client == line)
        bridge->client = NULL;
}

static uint32_t now(const struct hpi_bridge *bridge)
{
    return bridge->port->microseconds(bridge->port->context);
}

static void put_header(const struct hpi_bridge *bridge, uint8_t *reply, const struct request *request,
                       enum status status)
{
    reply[0] = (uint8_t)(request->type | REPLY);
    reply[1] = (uint8_t)status;
    put16(reply + 2, request->sequence);
    put32(reply + 4, request->session);
    put32(reply + 8, now(bridge));
}

static void refuse(const struct hpi_bridge *bridge, const struct hpi_line *line, const struct request *request,
                   enum status status)
{
    uint8_t reply[REPLY_HEADER_BYTES + CHECKSUM_BYTES];

    put_header(bridge, reply, request, status);
    hpi_frame_send(line, reply, REPLY_HEADER_BYTES);
}

/* It takes as long wherever the two differ. */
static bool token_matches(const char *token, const uint8_t *given, size_t given_length)
{
    size_t length = strlen(token);
    unsigned difference = length != given_length;

    for (size_t i = 0; i < length; i++)
        difference |= (unsigned)((uint8_t)token[i] ^ (i < given_length ? given[i] : 0));
    return difference == 0;
}

static bool is_taken(const struct hpi_bridge *bridge, uint32_t nonce)
{
    bool comes_back = nonce == bridge->session || nonce == bridge->nonce;

    return bridge->client && !comes_back && now(bridge) - bridge->heard_at < LEASE_MICROSECONDS;
}

static void start_session(struct hpi_bridge *bridge, const struct hpi_line *line, const struct request *hello)
{
    uint16_t frame_bytes = get16(hello->body + 2);
    uint8_t window = hello->body[4];

    bridge->client = line;
    bridge->nonce = hello->session;
    /* The nonce is random, so the number differs from any earlier one's even after a restart of ours. */
    bridge->session = hello->session + 1;
    bridge->heard_at = now(bridge);
    bridge->frame_bytes = frame_bytes < HPI_BRIDGE_FRAME_BYTES ? frame_bytes : HPI_BRIDGE_FRAME_BYTES;
    bridge->window = window < HPI_BRIDGE_WINDOW ? window : HPI_BRIDGE_WINDOW;
    bridge->expected = 1;
    bridge->kept = 0;
    bridge->newest = 0;
    bridge->last_succeeded = true;
}

static void put_welcome(const struct hpi_bridge *bridge, struct body *reply)
{
    const struct hpi_port *port = bridge->port;
    int features = (port->reset ? HAS_RESET : 0) | (port->hint ? HAS_HINT : 0) | (port->sees_hrdy ? HAS_HRDY : 0);

    reply->bytes[0] = VERSION;
    reply->bytes[1] = (uint8_t)port->width;
    put16(reply->bytes + 2, bridge->frame_bytes);
    reply->bytes[4] = bridge->window;
    reply->bytes[5] = 0;
    put16(reply->bytes + 6, (uint16_t)features);
    put32(reply->bytes + 8, bridge->session);
    reply->length = WELCOME_BYTES;
}

static enum status admit(struct hpi_bridge *bridge, const struct hpi_line *line, const struct request *hello,
                         struct body *reply)
{
    const uint8_t *body = hello->body;

    if (hello->length < HELLO_BYTES || hello->length < HELLO_BYTES + body[5] ||
        get16(body + 2) < MIN_FRAME_BYTES || body[4] == 0)
        return BAD_REQUEST;
    if (body[0] > VERSION || body[1] < VERSION) {
        reply->bytes[0] = reply->bytes[1] = VERSION;
        reply->length = 2;
        return BAD_VERSION;
    }
    if (bridge->token && !token_matches(bridge->token, body + HELLO_BYTES, body[5]))
        return BAD_TOKEN;
    if (is_taken(bridge, hello->session))
        return BUSY;
    if (bridge->client != line || bridge->nonce != hello->session)
        start_session(bridge, line, hello);
    put_welcome(bridge, reply);
    return OK;
}

static void greet(struct hpi_bridge *bridge, const struct hpi_line *line, const struct request *hello)
{
    uint8_t reply[REPLY_HEADER_BYTES + WELCOME_BYTES + CHECKSUM_BYTES];
    struct body body = {reply + REPLY_HEADER_BYTES, 0, WELCOME_BYTES};

    put_header(bridge, reply, hello, admit(bridge, line, hello, &body));
    hpi_frame_send(line, reply, REPLY_HEADER_BYTES + body.length);
}

/* `age` is 0 for the newest reply. */
static void send_kept(struct hpi_bridge *bridge, unsigned age)
{
    struct hpi_reply *reply = &bridge->replies[(bridge->newest + HPI_BRIDGE_WINDOW - age) % HPI_BRIDGE_WINDOW];

    hpi_frame_send(bridge->client, reply->bytes, reply->length);
}

static void carry_out(struct hpi_bridge *bridge, const struct request *request)
{
    uint8_t slot = (uint8_t)((bridge->newest + 1) % HPI_BRIDGE_WINDOW);
    struct hpi_reply *reply = &bridge->replies[slot];
    size_t room = bridge->frame_bytes - REPLY_HEADER_BYTES - CHECKSUM_BYTES;
    struct body body = {reply->bytes + REPLY_HEADER_BYTES, 0, room};
    bool too_long = REQUEST_HEADER_BYTES + request->length + CHECKSUM_BYTES > bridge->frame_bytes;
    enum status status =
        too_long ? BAD_REQUEST : hpi_carry_out(bridge->port, request, bridge->last_succeeded, &body);

    put_header(bridge, reply->bytes, request, status);
    reply->length = REPLY_HEADER_BYTES + body.length;
    bridge->newest = slot;
    if (bridge->kept < bridge->window)
        bridge->kept++;
    bridge->expected++;
    bridge->last_succeeded = status == OK;
    send_kept(bridge, 0);
    if (request->type == BYE && status == OK)
        bridge->client = NULL;
}

/* Carries out only the request that is due. One that was carried out before gets its old reply again. */
static void answer(struct hpi_bridge *bridge, const struct request *request)
{
    uint16_t ahead = (uint16_t)(request->sequence - bridge->expected);
    uint16_t age = (uint16_t)(bridge->expected - request->sequence - 1);

    bridge->heard_at = now(bridge);
    if (ahead == 0)
        carry_out(bridge, request);
    else if (ahead < bridge->window)
        refuse(bridge, bridge->client, request, EARLY);
    else if (age < bridge->kept)
        send_kept(bridge, age);
}

static void handle(struct hpi_bridge *bridge, const struct hpi_line *line, size_t length)
{
    const uint8_t *message = line->frame;
    struct request request = {
        .type = message[0],
        .flags = message[1],
        .sequence = get16(message + 2),
        .session = get32(message + 4),
        .body = message + REQUEST_HEADER_BYTES,
        .length = length - REQUEST_HEADER_BYTES,
    };

    if (request.type == HELLO)
        greet(bridge, line, &request);
    else if (bridge->client == line && bridge->session == request.session)
        answer(bridge, &request);
    else
        refuse(bridge, line, &request, NO_SESSION);
}

void hpi_bridge_receive(struct hpi_bridge *bridge, struct hpi_line *line, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t length = hpi_frame_receive(line, bytes[i]);

        /* A line that echoes would otherwise have us answer our own replies. */
        if (length >= REQUEST_HEADER_BYTES && !(line->frame[0] & REPLY))
            handle(bridge, line, length);
    }
}
