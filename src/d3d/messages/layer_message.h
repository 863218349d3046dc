/* Records one message of Direct3D's debug layer, with the objects that it speaks of and the labels
 * that are open. It never calls Direct3D, so the layer's callback may use it, on any thread. */
#ifndef GPUNAMES_D3D_MESSAGES_LAYER_MESSAGE_H
#define GPUNAMES_D3D_MESSAGES_LAYER_MESSAGE_H

#include "d3d/tracked.h"

/* Direct3D 10, 11 and 12 lay a message out alike, and give its enums the same values. */
typedef D3D11_MESSAGE LayerMessage;

/* `subject`, which may be NULL, is the context or command list that this thread is recording. */
void layer_message_record(const LayerMessage *message, int version, const Tracked *subject);

#endif
