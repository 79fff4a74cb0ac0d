/* Opens what --listen names. No error repeats the URL, in case it holds a token. */
#include "program.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>

#define BACKLOG 16

static const struct {
    unsigned long baud;
    speed_t speed;
} SPEEDS[] = {
    {1200, B1200},       {2400, B2400},       {4800, B4800},       {9600, B9600},
    {19200, B19200},     {38400, B38400},     {57600, B57600},     {115200, B115200},
    {230400, B230400},   {460800, B460800},   {500000, B500000},   {921600, B921600},
    {1000000, B1000000}, {1500000, B1500000}, {2000000, B2000000}, {3000000, B3000000},
};

static speed_t speed_of(unsigned long baud)
{
    for (size_t i = 0; i < sizeof SPEEDS / sizeof *SPEEDS; i++)
        if (SPEEDS[i].baud == baud)
            return SPEEDS[i].speed;
    fail(EXIT_BAD_INPUT, "%lu is not a standard baud rate, such as 115200 or 921600.", baud);
}

static int open_serial(char *path)
{
    char *query = strchr(path, '?');
    unsigned long baud = 115200;
    struct termios settings;
    speed_t speed;
    int port;

    if (query) {
        if (strncmp(query, "?baud=", 6) != 0)
            fail(EXIT_BAD_INPUT, "After the \"?\", a serial port takes only baud=.");
        baud = (unsigned long)parse_number(query + 6, "The baud rate", UINT32_MAX);
        *query = '\0';
    }
    speed = speed_of(baud);
    port = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port < 0 || tcgetattr(port, &settings) < 0)
        fail(EXIT_FAILED, "Cannot open %s as a serial port: %s.", path, strerror(errno));
    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CSTOPB | CRTSCTS);
    settings.c_iflag &= ~(tcflag_t)IXOFF;
    /* It was opened without waiting for a carrier. From here on, writes wait for the line. */
    if (cfsetspeed(&settings, speed) < 0 || tcsetattr(port, TCSAFLUSH, &settings) < 0 || fcntl(port, F_SETFL, 0) < 0)
        fail(EXIT_FAILED, "Cannot set %s to %lu baud: %s.", path, baud, strerror(errno));
    printf("listening on serial:%s?baud=%lu\n", path, baud);
    return port;
}

union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

static socklen_t look_up(const char *host, const char *port, union address *address)
{
    const struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    socklen_t length;
    int error = getaddrinfo(host, port, &wanted, &found);

    if (error)
        fail(EXIT_FAILED, "Cannot listen on %s: %s.", host, gai_strerror(error));
    length = found->ai_addrlen;
    memcpy(address, found->ai_addr, length);
    freeaddrinfo(found);
    return length;
}

static bool is_loopback(const union address *address)
{
    if (address->any.sa_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
    return ntohl(address->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static int open_tcp(char *host, bool has_token)
{
    char *colon = strrchr(host, ':');
    bool bracketed = host[0] == '[' && colon && colon[-1] == ']';
    const int yes = 1;
    union address address;
    socklen_t length;
    int listener;

    if (!colon || strchr(host, '?'))
        fail(EXIT_BAD_INPUT, "A TCP address must look like tcp://HOST:PORT. A token goes in --token-file.");
    parse_number(colon + 1, "The port", UINT16_MAX);
    colon[-bracketed] = '\0';
    host += bracketed;
    length = look_up(host, colon + 1, &address);
    if (!has_token && !is_loopback(&address))
        fail(EXIT_BAD_INPUT,
             "Other machines can reach %s, so it needs a token. Give one with --token-file, or in the environment "
             "variable " TOKEN_VARIABLE ".",
             host);

    listener = socket(address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) < 0 ||
        bind(listener, &address.any, length) < 0 || listen(listener, BACKLOG) < 0 ||
        getsockname(listener, &address.any, &length) < 0)
        fail(EXIT_FAILED, "Cannot listen on port %s of %s: %s.", colon + 1, host, strerror(errno));
    printf(bracketed ? "listening on tcp://[%s]:%u\n" : "listening on tcp://%s:%u\n", host,
           ntohs(address.any.sa_family == AF_INET6 ? address.v6.sin6_port : address.v4.sin_port));
    return listener;
}

struct endpoint open_endpoint(const char *url, bool has_token)
{
    char copy[PATH_MAX];
    struct endpoint endpoint = {.is_serial = strncmp(url, "serial:", 7) == 0};

    if (strlen(url) >= sizeof copy || (!endpoint.is_serial && strncmp(url, "tcp://", 6) != 0))
        fail(EXIT_BAD_INPUT, "--listen must look like tcp://HOST:PORT or serial:PATH?baud=N.");
    strcpy(copy, url);
    endpoint.descriptor = endpoint.is_serial ? open_serial(copy + 7) : open_tcp(copy + 6, has_token);
    fflush(stdout);
    return endpoint;
}
