/*
 * The form in which chunks hold an image.  It takes less than half the room on roads, and is far
 * quicker to make than the bytes that it saves are to log and write.
 */
#ifndef BYWAY_PACKING_H
#define BYWAY_PACKING_H

/*
 * Packs as many of the words as fit into `room` bytes.  Returns their number, and the bytes used in
 * `size`.
 */
extern size_t packing_pack(const uint64 *words, size_t count, uint8 *packed, size_t room,
                           size_t *size);

/*
 * The reverse.  `words` has room for one for each byte.  Returns their number, or 0 if the bytes
 * end in the middle of one.
 */
extern size_t packing_unpack(const uint8 *packed, size_t size, uint64 *words);

#endif
