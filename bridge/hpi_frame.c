/* Frames: a message and its CRC-32, stuffed by COBS, between two zero bytes. */
#include "hpi_internal.h"

/* The code of a block that is full, and so stands for no zero. */
#define FULL_BLOCK 0xFFu
#define POLYNOMIAL UINT32_C(0xEDB88320)

/* Bit by bit, since a table would cost a small processor a kilobyte. */
static uint32_t checksum(const uint8_t *bytes, size_t count)
{
    uint32_t crc = UINT32_MAX;

    while (count-- > 0) {
        crc ^= *bytes++;
        for (int bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    }
    return ~crc;
}

static void start_frame(struct hpi_line *line)
{
    line->length = 0;
    line->left_in_block = 0;
    line->zero_follows = false;
    line->too_long = false;
}

void hpi_line_init(struct hpi_line *line, hpi_send_function *send, void *context)
{
    line->send = send;
    line->context = context;
    start_frame(line);
}

static void append(struct hpi_line *line, uint8_t byte)
{
    if (line->length < sizeof line->frame)
        line->frame[line->length++] = byte;
    else
        line->too_long = true;
}

static size_t end_frame(struct hpi_line *line)
{
    bool whole = line->left_in_block == 0 && !line->too_long && line->length > CHECKSUM_BYTES;
    size_t length = line->length - CHECKSUM_BYTES;

    start_frame(line);
    return whole && checksum(line->frame, length) == get32(line->frame + length) ? length : 0;
}

size_t hpi_frame_receive(struct hpi_line *line, uint8_t byte)
{
    if (byte == 0)
        return end_frame(line);
    if (line->left_in_block > 0) {
        append(line, byte);
        line->left_in_block--;
    } else {
        if (line->zero_follows)
            append(line, 0);
        line->left_in_block = (uint8_t)(byte - 1);
        line->zero_follows = byte != FULL_BLOCK;
    }
    return 0;
}

void hpi_frame_send(const struct hpi_line *line, uint8_t *message, size_t length)
{
    const uint8_t zero = 0;

    put32(message + length, checksum(message, length));
    length += CHECKSUM_BYTES;

    line->send(line->context, &zero, 1);
    for (size_t at = 0; at <= length;) {
        size_t count = 0;
        uint8_t code;

        while (count < FULL_BLOCK - 1 && at + count < length && message[at + count] != 0)
            count++;
        code = (uint8_t)(count + 1);
        line->send(line->context, &code, 1);
        if (count > 0)
            line->send(line->context, message + at, count);
        at += code == FULL_BLOCK ? count : count + 1;
    }
    line->send(line->context, &zero, 1);
}
