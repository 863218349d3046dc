/* The layout of the records that hold resolved frames. A tool adds them once the process has ended;
 * the rules of format.h hold here too. */
#ifndef GPUNAMES_CAPTURE_SYMBOL_RECORDS_H
#define GPUNAMES_CAPTURE_SYMBOL_RECORDS_H

#include <stdint.h>

enum {
    CAPTURE_MAX_SYMBOL_TEXT = 8192,
    CAPTURE_MAX_INLINING = 64,
};

/* The id is a hash of the text, and never 0. */
typedef struct CaptureSymbolText {
    uint64_t id;
} CaptureSymbolText;

/* Of several for one frame, the one with the most detail holds. */
typedef struct CaptureFrameSymbols {
    uint64_t address;
    uint32_t module;
    uint16_t detail; /* 0: nothing; 1: the function; 2: the line, but not what is inlined; 3: all */
    uint16_t count;  /* from 1 */
} CaptureFrameSymbols;

/* Texts are ids, or 0 where they are not known. */
typedef struct CaptureSymbol {
    uint64_t function;
    uint64_t verbatim; /* the function with its hash or suffix, if it has one */
    uint64_t file;
    uint32_t line;
    uint32_t reserved;
} CaptureSymbol;

#endif
