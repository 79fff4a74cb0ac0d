/*
 * A small printf that speaks TI's C I/O convention: the program leaves a request in _CIOBUF_ and
 * passes the label C$$IO$$, where a debugger carries it out. With no debugger, nothing happens.
 */
#include <stdarg.h>
#include "dsp.h"

#define COMMAND_WRITE 0xF3
#define STDOUT 1

volatile struct {
    unsigned length;
    unsigned char command;
    unsigned char parameters[8];
    char text[255];
} _CIOBUF_;

static void put(char letter)
{
    if (_CIOBUF_.length < sizeof _CIOBUF_.text)
        _CIOBUF_.text[_CIOBUF_.length++] = letter;
}

static void put_digits(unsigned number)
{
    if (number >= 10)
        put_digits(number / 10);
    put('0' + number % 10);
}

static void put_number(int number)
{
    if (number < 0)
        put('-');
    put_digits(number < 0 ? -(unsigned)number : (unsigned)number);
}

static int send(void)
{
    int length = _CIOBUF_.length;

    /* The parameters are the file and the count, each 16 bits with the low byte first. */
    _CIOBUF_.command = COMMAND_WRITE;
    _CIOBUF_.parameters[0] = STDOUT;
    _CIOBUF_.parameters[1] = 0;
    _CIOBUF_.parameters[2] = length;
    _CIOBUF_.parameters[3] = 0;
    __asm__ volatile(".global C$$IO$$\nC$$IO$$: nop" ::: "memory");
    return length;
}

int printf(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    _CIOBUF_.length = 0;
    for (; *format; format++) {
        if (format[0] == '%' && format[1] == 'd') {
            put_number(va_arg(arguments, int));
            format++;
        } else if (format[0] == '%' && format[1] == 's') {
            for (const char *text = va_arg(arguments, const char *); *text; text++)
                put(*text);
            format++;
        } else {
            put(*format);
        }
    }
    va_end(arguments);
    return send();
}
