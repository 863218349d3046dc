/* Lays out sections as an ELF file in memory, which is the only form that libdw reads. */
#ifndef GPUNAMES_SYMBOLS_DWARF_ELF_IMAGE_H
#define GPUNAMES_SYMBOLS_DWARF_ELF_IMAGE_H

#include "base/bytes.h"
#include "base/containers.h"

#include <elf.h>

/* Zero is empty. */
typedef struct ElfImage {
    Text bytes;
    Text names;
    LIST_OF(Elf64_Shdr) sections;
} ElfImage;

/* Copies the content. */
void elf_image_add(ElfImage *image, const char *name, Bytes content);

/* Gives the file, which the caller frees, and frees the rest. */
Text elf_image_finish(ElfImage *image);

#endif
