#include <libc.h>
#define WEAK __attribute__((weak))

extern char __heap_start[];
static char *heap = __heap_start;

/* Nothing is used twice, so the heap is still zero. */
WEAK void *malloc(size_t size)
{
    void *block = heap;
    heap += (size + 16) & -16;
    return block;
}

WEAK void *calloc(size_t count, size_t size) { return malloc(count * size); }
WEAK void free(void *block) {}
WEAK int abs(int value) { return value < 0 ? -value : value; }
WEAK long labs(long value) { return value < 0 ? -value : value; }
WEAK long long llabs(long long value) { return value < 0 ? -value : value; }
WEAK double fabs(double value) { return __builtin_fabs(value); }
WEAK int isprint(int c) { return c >= ' ' && c <= '~'; }
WEAK int tolower(int c) { return c >= 'A' && c <= 'Z' ? c + 'a' - 'A' : c; }

/* For values that fit in a long long. */
WEAK double floor(double value)
{
    double whole = (long long)value;
    return whole > value ? whole - 1 : whole;
}

WEAK void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    for (size_t sorted = 1; sorted < count; sorted++)
        for (char *p = (char *)items + sorted * size; p != items && compare(p - size, p) > 0; p -= size)
            for (char *byte = p; byte < p + size; byte++) {
                char held = *byte;
                *byte = *(byte - size);
                *(byte - size) = held;
            }
}
