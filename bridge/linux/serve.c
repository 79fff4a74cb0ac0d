/* Moves bytes between the bridge and its TCP connections, or its serial port. */
#include "program.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define MAX_CONNECTIONS 16

struct connection {
    int descriptor; /* -1 while the slot is free */
    unsigned long opened_as;
    struct hpi_line line;
    size_t unsent;
    uint8_t output[2 * HPI_BRIDGE_FRAME_BYTES];
};

static struct hpi_bridge bridge;
static struct connection connections[MAX_CONNECTIONS];

/* What a peer does not read is dropped, so that it cannot hold up the others. */
static void flush(struct connection *connection)
{
    for (size_t sent = 0; sent < connection->unsent;) {
        ssize_t count = write(connection->descriptor, connection->output + sent, connection->unsent - sent);

        if (count <= 0)
            break;
        sent += (size_t)count;
    }
    connection->unsent = 0;
}

/* A frame goes as soon as it is whole, since the next request may take a while. */
static void send_bytes(void *context, const uint8_t *bytes, size_t count)
{
    struct connection *connection = context;

    memcpy(connection->output + connection->unsent, bytes, count);
    connection->unsent += count;
    if (bytes[count - 1] == 0 && connection->unsent > 1)
        flush(connection);
}

static void open_connection(struct connection *connection, int descriptor)
{
    static unsigned long opened;

    connection->descriptor = descriptor;
    connection->opened_as = ++opened;
    hpi_line_init(&connection->line, send_bytes, connection);
}

static void close_connection(struct connection *connection)
{
    hpi_bridge_line_closed(&bridge, &connection->line);
    close(connection->descriptor);
    connection->descriptor = -1;
}

/* Connections that say nothing must not keep a client out, so the oldest of them gives way. */
static struct connection *free_slot(void)
{
    struct connection *oldest = NULL;

    for (struct connection *one = connections; one < connections + MAX_CONNECTIONS; one++) {
        if (one->descriptor < 0)
            return one;
        if (!hpi_bridge_is_client(&bridge, &one->line) && (!oldest || one->opened_as < oldest->opened_as))
            oldest = one;
    }
    close_connection(oldest);
    return oldest;
}

static void accept_connection(int listener)
{
    const int yes = 1;
    int descriptor = accept(listener, NULL, NULL);

    if (descriptor < 0)
        return;
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    fcntl(descriptor, F_SETFL, O_NONBLOCK);
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    open_connection(free_slot(), descriptor);
}

/* Returns false once the other end has gone. */
static bool receive(struct connection *connection)
{
    uint8_t bytes[HPI_BRIDGE_FRAME_BYTES];
    ssize_t count = read(connection->descriptor, bytes, sizeof bytes);

    if (count > 0)
        hpi_bridge_receive(&bridge, &connection->line, bytes, (size_t)count);
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

static void serve_tcp_once(int listener)
{
    struct pollfd watched[MAX_CONNECTIONS + 1];

    for (int i = 0; i <= MAX_CONNECTIONS; i++)
        watched[i] = (struct pollfd){i < MAX_CONNECTIONS ? connections[i].descriptor : listener, POLLIN, 0};
    if (poll(watched, MAX_CONNECTIONS + 1, -1) < 0 && errno != EINTR)
        fail(EXIT_FAILED, "Cannot wait for clients: %s.", strerror(errno));
    for (int i = 0; i < MAX_CONNECTIONS; i++)
        if (watched[i].revents && !receive(&connections[i]))
            close_connection(&connections[i]);
    if (watched[MAX_CONNECTIONS].revents)
        accept_connection(listener);
}

void serve(const struct hpi_port *port, const char *url, const char *token)
{
    struct endpoint endpoint = open_endpoint(url, token != NULL);

    signal(SIGPIPE, SIG_IGN);
    hpi_bridge_init(&bridge, port, token);
    if (endpoint.is_serial) {
        open_connection(connections, endpoint.descriptor);
        while (receive(connections))
            continue;
        fail(EXIT_FAILED, "The serial port has gone away.");
    }
    for (int i = 0; i < MAX_CONNECTIONS; i++)
        connections[i].descriptor = -1;
    for (;;)
        serve_tcp_once(endpoint.descriptor);
}
