/* For LD_PRELOAD. Prints a checksum of each picture that a software driver sends to an X server. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>

typedef struct Cookie {
    unsigned sequence;
} Cookie;

typedef Cookie PutImage(void *connection, uint8_t format, uint32_t drawable, uint32_t context,
                        uint16_t width, uint16_t height, int16_t x, int16_t y, uint8_t padding,
                        uint8_t depth, uint32_t size, const uint8_t *bytes);

__attribute__((visibility("default"))) PutImage xcb_put_image;

Cookie xcb_put_image(void *connection, uint8_t format, uint32_t drawable, uint32_t context,
                     uint16_t width, uint16_t height, int16_t x, int16_t y, uint8_t padding,
                     uint8_t depth, uint32_t size, const uint8_t *bytes) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < size; i++)
        sum = sum * 31 + bytes[i];
    printf("checksum %08x\n", sum);
    PutImage *next = (PutImage *)dlsym(RTLD_NEXT, "xcb_put_image");
    return next(connection, format, drawable, context, width, height, x, y, padding, depth, size,
                bytes);
}
