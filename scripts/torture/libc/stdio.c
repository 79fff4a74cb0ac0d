/* Formatted output to the debugger's console. It obeys only a width and zero padding, and takes %g for %f. */
#include <libc.h>
#define WEAK __attribute__((weak))

struct File {
    char descriptor;
};
static FILE files[] = {{1}, {2}};
FILE *stdout = &files[0], *stderr = &files[1];

struct {
    unsigned length;
    unsigned char command, parameters[8];
    char data[1024];
} _CIOBUF_;
void ask_debugger(void);

typedef struct {
    char *text;
    size_t room, length;
} Sink;

static void put(Sink *sink, char c)
{
    if (sink->length + 1 < sink->room) sink->text[sink->length] = c;
    sink->length++;
}

static void put_number(Sink *sink, unsigned long long value, unsigned base, int width, char pad)
{
    if (value >= base)
        put_number(sink, value / base, base, width - 1, pad);
    else
        while (--width > 0) put(sink, pad);
    put(sink, "0123456789abcdef"[value % base]);
}

static void put_fixed(Sink *sink, double value, int precision)
{
    long long scale = 1;
    for (int digit = 0; digit < precision; digit++) scale *= 10;
    if (value < 0) put(sink, '-'), value = -value;
    long long scaled = value * scale + 0.5;
    put_number(sink, scaled / scale, 10, 0, ' ');
    if (precision > 0) put(sink, '.'), put_number(sink, scaled % scale, 10, precision, '0');
}

WEAK int vsnprintf(char *text, size_t room, const char *format, va_list args)
{
    Sink sink = {text, room, 0};
    for (; *format; format++) {
        if (*format != '%' || *++format == '%') {
            put(&sink, *format);
            continue;
        }
        int prefixed = *format == '#', width = 0, precision = 6, bits = 32;
        format += prefixed;
        char pad = *format == '0' ? '0' : ' ';
        while (*format >= '0' && *format <= '9') width = 10 * width + *format++ - '0';
        if (*format == '.')
            for (precision = 0; *++format >= '0' && *format <= '9';) precision = 10 * precision + *format - '0';
        for (; *format == 'h'; format++) bits /= 2;
        if (*format == 'l' && *++format == 'l') bits = 64, format++;

        if (*format == 'c') {
            put(&sink, va_arg(args, int));
        } else if (*format == 's') {
            for (const char *s = va_arg(args, char *); *s; s++) put(&sink, *s);
        } else if (*format == 'f' || *format == 'g') {
            put_fixed(&sink, va_arg(args, double), precision);
        } else {
            long long value = bits == 64 ? va_arg(args, long long) : va_arg(args, int);
            unsigned long long top = (unsigned long long)value << (64 - bits), magnitude = top >> (64 - bits);
            int is_signed = *format == 'd' || *format == 'i';
            if (is_signed && (long long)top < 0) put(&sink, '-'), magnitude = -top >> (64 - bits);
            if (prefixed && magnitude) put(&sink, '0');
            if (prefixed && magnitude && *format == 'x') put(&sink, 'x');
            put_number(&sink, magnitude, *format == 'o' ? 8 : *format == 'x' || *format == 'p' ? 16 : 10, width, pad);
        }
    }
    if (room) text[sink.length < room ? sink.length : room - 1] = 0;
    return sink.length;
}

WEAK int vfprintf(FILE *file, const char *format, va_list args)
{
    int length = vsnprintf(_CIOBUF_.data, sizeof _CIOBUF_.data, format, args);
    _CIOBUF_.length = length;
    _CIOBUF_.command = 0xF3;
    memcpy(_CIOBUF_.parameters, (char[]){file->descriptor, 0, length, length >> 8}, 4);
    ask_debugger();
    return length;
}

#define FORWARD(call)       \
    va_list args;           \
    va_start(args, format); \
    int length = call;      \
    va_end(args);           \
    return length

WEAK int vprintf(const char *format, va_list args) { return vfprintf(stdout, format, args); }
WEAK int printf(const char *format, ...) { FORWARD(vfprintf(stdout, format, args)); }
WEAK int fprintf(FILE *file, const char *format, ...) { FORWARD(vfprintf(file, format, args)); }
WEAK int sprintf(char *text, const char *format, ...) { FORWARD(vsnprintf(text, -1, format, args)); }
WEAK int snprintf(char *text, size_t room, const char *format, ...) { FORWARD(vsnprintf(text, room, format, args)); }
WEAK int puts(const char *text) { return printf("%s\n", text); }
WEAK int putchar(int c) { return printf("%c", c), c; }
WEAK int fputc(int c, FILE *file) { return fprintf(file, "%c", c), c; }
WEAK int fputs(const char *text, FILE *file) { return fprintf(file, "%s", text); }

WEAK size_t fwrite(const void *items, size_t size, size_t count, FILE *file)
{
    for (size_t i = 0; i < size * count; i++) fputc(((const char *)items)[i], file);
    return count;
}
