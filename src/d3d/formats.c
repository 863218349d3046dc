#include "d3d/formats.h"
#include "track/tracker.h"

#include <stdlib.h>

#define F(name) [DXGI_FORMAT_##name] = #name,
/* clang-format off */
static const char *const names[] = {
    F(R32G32B32A32_TYPELESS) F(R32G32B32A32_FLOAT) F(R32G32B32A32_UINT) F(R32G32B32A32_SINT)
    F(R32G32B32_TYPELESS) F(R32G32B32_FLOAT) F(R32G32B32_UINT) F(R32G32B32_SINT)
    F(R16G16B16A16_TYPELESS) F(R16G16B16A16_FLOAT) F(R16G16B16A16_UNORM) F(R16G16B16A16_UINT)
    F(R16G16B16A16_SNORM) F(R16G16B16A16_SINT) F(R32G32_TYPELESS) F(R32G32_FLOAT) F(R32G32_UINT)
    F(R32G32_SINT) F(R32G8X24_TYPELESS) F(D32_FLOAT_S8X24_UINT) F(R32_FLOAT_X8X24_TYPELESS)
    F(X32_TYPELESS_G8X24_UINT) F(R10G10B10A2_TYPELESS) F(R10G10B10A2_UNORM) F(R10G10B10A2_UINT)
    F(R11G11B10_FLOAT) F(R8G8B8A8_TYPELESS) F(R8G8B8A8_UNORM) F(R8G8B8A8_UNORM_SRGB)
    F(R8G8B8A8_UINT) F(R8G8B8A8_SNORM) F(R8G8B8A8_SINT) F(R16G16_TYPELESS) F(R16G16_FLOAT)
    F(R16G16_UNORM) F(R16G16_UINT) F(R16G16_SNORM) F(R16G16_SINT) F(R32_TYPELESS) F(D32_FLOAT)
    F(R32_FLOAT) F(R32_UINT) F(R32_SINT) F(R24G8_TYPELESS) F(D24_UNORM_S8_UINT)
    F(R24_UNORM_X8_TYPELESS) F(X24_TYPELESS_G8_UINT) F(R8G8_TYPELESS) F(R8G8_UNORM) F(R8G8_UINT)
    F(R8G8_SNORM) F(R8G8_SINT) F(R16_TYPELESS) F(R16_FLOAT) F(D16_UNORM) F(R16_UNORM)
    F(R16_UINT) F(R16_SNORM) F(R16_SINT) F(R8_TYPELESS) F(R8_UNORM) F(R8_UINT) F(R8_SNORM)
    F(R8_SINT) F(A8_UNORM) F(R1_UNORM) F(R9G9B9E5_SHAREDEXP) F(R8G8_B8G8_UNORM)
    F(G8R8_G8B8_UNORM) F(BC1_TYPELESS) F(BC1_UNORM) F(BC1_UNORM_SRGB) F(BC2_TYPELESS)
    F(BC2_UNORM) F(BC2_UNORM_SRGB) F(BC3_TYPELESS) F(BC3_UNORM) F(BC3_UNORM_SRGB)
    F(BC4_TYPELESS) F(BC4_UNORM) F(BC4_SNORM) F(BC5_TYPELESS) F(BC5_UNORM) F(BC5_SNORM)
    F(B5G6R5_UNORM) F(B5G5R5A1_UNORM) F(B8G8R8A8_UNORM) F(B8G8R8X8_UNORM)
    F(R10G10B10_XR_BIAS_A2_UNORM) F(B8G8R8A8_TYPELESS) F(B8G8R8A8_UNORM_SRGB)
    F(B8G8R8X8_TYPELESS) F(B8G8R8X8_UNORM_SRGB) F(BC6H_TYPELESS) F(BC6H_UF16) F(BC6H_SF16)
    F(BC7_TYPELESS) F(BC7_UNORM) F(BC7_UNORM_SRGB) F(AYUV) F(Y410) F(Y416) F(NV12) F(P010)
    F(P016) F(420_OPAQUE) F(YUY2) F(Y210) F(Y216) F(NV11) F(AI44) F(IA44) F(P8) F(A8P8)
    F(B4G4R4A4_UNORM)
};
/* clang-format on */

enum {
    FORMAT_COUNT = sizeof names / sizeof *names,
    BLOCK_SIDE = 4
};

void formats_describe(void) {
    for (uint32_t format = 1; format < FORMAT_COUNT; format++)
        tracker_define_word(CAPTURE_WORDS_FORMAT, format, names[format]);
}

const char *formats_name(DXGI_FORMAT format) {
    return format > 0 && (unsigned)format < FORMAT_COUNT ? names[format] : "texture";
}

/* Most formats' names spell their size: R10G10B10A2 has 32 bits. Returns 0 if the size is not
 * known. */
static unsigned bits_per_texel(DXGI_FORMAT format) {
    static const unsigned char video[] = {32, 32, 64, 12, 24, 24, 12, 16, 32, 32, 12, 8, 8, 8, 16};
    if (format <= 0 || (unsigned)format >= FORMAT_COUNT)
        return 0;
    if (format >= DXGI_FORMAT_AYUV && format <= DXGI_FORMAT_A8P8)
        return video[format - DXGI_FORMAT_AYUV];
    if (format == DXGI_FORMAT_R8G8_B8G8_UNORM || format == DXGI_FORMAT_G8R8_G8B8_UNORM)
        return 16;
    const char *name = names[format];
    if (strncmp(name, "BC", 2) == 0)
        return name[2] == '1' || name[2] == '4' ? 4 : 8;
    unsigned bits = 0;
    for (char *end; *(name += strcspn(name, "0123456789")); name = end)
        bits += (unsigned)strtoul(name, &end, 10);
    return bits;
}

static uint64_t side_at(uint32_t side, uint32_t level, uint32_t multiple) {
    uint64_t shrunk = level < 32 && side >> level ? side >> level : 1;
    return (shrunk + multiple - 1) / multiple * multiple;
}

uint64_t formats_packed_size(DXGI_FORMAT format, const CaptureShape *shape) {
    unsigned bits = bits_per_texel(format);
    uint32_t block = bits && strncmp(names[format], "BC", 2) == 0 ? BLOCK_SIDE : 1;
    uint64_t size = 0;
    for (uint32_t level = 0; level < shape->mip_levels && level < 32; level++)
        size += (side_at(shape->width, level, block) * side_at(shape->height, level, block) *
                     side_at(shape->depth, level, 1) * bits +
                 7) /
                8;
    return size * shape->layers * shape->samples;
}
