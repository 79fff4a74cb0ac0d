/* Every function is weak, since some programs bring their own. */
#include <libc.h>
#define WEAK __attribute__((weak))

WEAK void *memmove(void *to, const void *from, size_t size)
{
    char *t = to;
    const char *f = from;
    if (t < f)
        while (size--) *t++ = *f++;
    else
        while (size--) t[size] = f[size];
    return to;
}

WEAK void *memcpy(void *to, const void *from, size_t size)
{
    for (size_t i = 0; i < size; i++) ((char *)to)[i] = ((const char *)from)[i];
    return to;
}

WEAK void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }

WEAK void *memset(void *to, int value, size_t size)
{
    while (size--) ((char *)to)[size] = value;
    return to;
}

WEAK void *memchr(const void *in, int value, size_t size)
{
    for (const unsigned char *p = in; size--; p++)
        if (*p == (unsigned char)value) return (void *)p;
    return NULL;
}

WEAK int memcmp(const void *left, const void *right, size_t size)
{
    for (const unsigned char *l = left, *r = right; size--; l++, r++)
        if (*l != *r) return *l - *r;
    return 0;
}

WEAK size_t strlen(const char *text)
{
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

WEAK char *strcpy(char *to, const char *from) { return memcpy(to, from, strlen(from) + 1); }
WEAK char *stpcpy(char *to, const char *from) { return strcpy(to, from) + strlen(from); }
WEAK char *strchr(const char *text, int value) { return memchr(text, value, strlen(text) + 1); }
WEAK int strcmp(const char *left, const char *right) { return strncmp(left, right, -1); }

WEAK char *strcat(char *to, const char *from)
{
    strcpy(to + strlen(to), from);
    return to;
}

WEAK char *strncpy(char *to, const char *from, size_t size)
{
    for (size_t i = 0; i < size; i++) to[i] = *from ? *from++ : 0;
    return to;
}

WEAK char *strrchr(const char *text, int value)
{
    for (size_t i = strlen(text) + 1; i--;)
        if (text[i] == (char)value) return (char *)text + i;
    return NULL;
}

WEAK int strncmp(const char *left, const char *right, size_t size)
{
    for (const unsigned char *l = (void *)left, *r = (void *)right; size--; l++, r++)
        if (*l != *r || !*l) return *l - *r;
    return 0;
}
