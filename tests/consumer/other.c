/* A second file, which must share what GPUNAMES_INIT found in the first. */
#include <volk.h>

#include <gpunames.h>

void label_elsewhere(VkQueue queue, int stop_early);

void label_elsewhere(VkQueue queue, int stop_early) {
    GPUNAMES_SCOPE(queue, "Outer");
    GPUNAMES_SCOPE(queue, "Inner %d", stop_early);
    if (stop_early)
        return;
    GPUNAMES_INSERT(queue, "Not reached");
}
