/* The recursion of signature refinement: numbering the distinct signatures. */
#include "nondeduce.h"

DdNode *nd_ite(DdNode *, DdNode *, DdNode *);
DdNode *nd_cube(int);

typedef struct {
  int boundary;     /* the first level below the state variables */
  int first, width; /* the variables of a block's number, least significant first */
  int count;
  st__table *done; /* holds a reference to each result */
} Numbering;

static int block_count;

static DdNode *next_block(Numbering *n) {
  for (int i = 0; i < n->width; i++) scratch[i] = 2 * (n->first + i) + !(n->count >> i & 1);
  n->count++;
  return nd_cube(n->width);
}

static DdNode *number(Numbering *n, DdNode *signature) {
  DdNode *result;
  if (signature == Cudd_Not(DD_ONE(dd))) return signature;
  if (st__lookup(n->done, (char *)signature, (char **)&result)) return result;
  DdNode *node = Cudd_Regular(signature);
  if (cuddI(dd, node->index) >= n->boundary) {
    result = next_block(n);
  } else {
    DdNode *low = number(n, Cudd_NotCond(cuddE(node), signature != node));
    DdNode *high = low ? number(n, Cudd_NotCond(cuddT(node), signature != node)) : NULL;
    result = high ? nd_ite(dd->vars[node->index], high, low) : NULL;
  }
  return result && st__insert(n->done, (char *)signature, (char *)result) != st__OUT_OF_MEM ? result : NULL;
}

/*
 * With the state variables on top, two states have the same signature exactly when they lead to the same node.
 * Replaces each such node, other than false, by a block number. The all-zero state is met first, so it is in block 0.
 */
EXPORT(numberBlocks) DdNode *nd_number_blocks(DdNode *signature, int boundary, int first, int width) {
  Numbering n = {boundary, first, width, 0, st__init_table(st__ptrcmp, st__ptrhash)};
  if (!n.done) return NULL;
  int reordering = dd->autoDyn;
  dd->autoDyn = 0;
  DdNode *result = referenced(number(&n, signature)), *key, *value;
  dd->autoDyn = reordering;
  st__generator *entries;
  st__foreach_item(n.done, entries, (const char **)&key, (char **)&value) Cudd_IterDerefBdd(dd, value);
  st__free_table(n.done);
  block_count = n.count;
  return result;
}

/* The number of blocks that the last call made. */
EXPORT(blockCount) int nd_block_count(void) { return block_count; }
