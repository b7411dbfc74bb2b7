#ifndef OVERBREAK_BLOCK_H
#define OVERBREAK_BLOCK_H

/* The most points that one call of a pointwise kernel takes: few enough to stay in the L1 cache. */
#define OB_BLOCK 128

#endif
