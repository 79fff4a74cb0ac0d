/* The port functions for an HPI on the processor's external bus. Each load or store is one strobe. */
#include "program.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* The bus controller does the waiting for HRDY, where that is wired, so this never gives up. */
static bool make_strobe(void *context, const struct hpi_strobe *strobe, uint32_t *data)
{
    const struct mapping *mapping = context;
    volatile void *at = mapping->window + mapping->offsets[strobe->access] +
                        (strobe->second_half ? mapping->second_half : 0) + (strobe->read ? mapping->read : 0);

    if (strobe->read)
        *data = mapping->width == 16 ? *(volatile uint16_t *)at : *(volatile uint32_t *)at;
    else if (mapping->width == 16)
        *(volatile uint16_t *)at = (uint16_t)*data;
    else
        *(volatile uint32_t *)at = *data;
    __sync_synchronize();
    return true;
}

static uint32_t microseconds(void *context)
{
    struct timespec now;

    (void)context;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)now.tv_sec * 1000000u + (uint32_t)now.tv_nsec / 1000u;
}

static void sleep_for(void *context, uint32_t duration)
{
    (void)context;
    usleep(duration);
}

static bool run_reset_command(void *context)
{
    const struct mapping *mapping = context;

    return system(mapping->reset_command) == 0;
}

/* How many bytes from the base the strobes reach. */
static uint64_t extent_of(const struct mapping *mapping)
{
    unsigned bytes = mapping->width / 8;
    uint64_t all_bits = mapping->base | mapping->second_half | mapping->read;
    uint64_t last = 0;

    for (int i = 0; i < 4; i++) {
        for (int other = 0; other < i; other++)
            if (mapping->offsets[other] == mapping->offsets[i])
                fail(EXIT_BAD_INPUT, "Two registers have the offset 0x%" PRIX64 ".", mapping->offsets[i]);
        all_bits |= mapping->offsets[i];
        if (mapping->offsets[i] > last)
            last = mapping->offsets[i];
    }
    if (all_bits % bytes != 0)
        fail(EXIT_BAD_INPUT, "In HPI%u the base and every offset must be a multiple of %u.", mapping->width, bytes);
    return last + mapping->second_half + mapping->read + bytes;
}

static void map_window(struct mapping *mapping)
{
    uint64_t extent = extent_of(mapping);
    uint64_t into_page = mapping->base % (uint64_t)sysconf(_SC_PAGESIZE);
    /* O_SYNC makes /dev/mem uncached. */
    int file = open(mapping->path, O_RDWR | O_SYNC | O_CLOEXEC);
    struct stat facts;
    void *pages;

    if (file < 0 || fstat(file, &facts) < 0)
        fail(EXIT_FAILED, "Cannot open %s: %s.", mapping->path, strerror(errno));
    if (S_ISREG(facts.st_mode) && mapping->base + extent > (uint64_t)facts.st_size)
        fail(EXIT_BAD_INPUT, "%s ends before the last register does.", mapping->path);
    pages = mmap(NULL, (size_t)(into_page + extent), PROT_READ | PROT_WRITE, MAP_SHARED, file,
                 (off_t)(mapping->base - into_page));
    if (pages == MAP_FAILED)
        fail(EXIT_FAILED, "Cannot map %s at 0x%" PRIX64 ": %s.", mapping->path, mapping->base, strerror(errno));
    close(file);
    mapping->window = (uint8_t *)pages + into_page;
}

struct hpi_port open_mapped_port(struct mapping *mapping)
{
    map_window(mapping);
    return (struct hpi_port){
        .context = mapping,
        .width = mapping->width,
        .sees_hrdy = mapping->sees_hrdy,
        .strobe = make_strobe,
        .microseconds = microseconds,
        .reset = mapping->reset_command ? run_reset_command : NULL,
        .sleep = sleep_for,
    };
}
