/* What our C files share. A function that returns a BDD returns a new reference to it, or NULL if memory ran out. */
#ifndef NONDEDUCE_H
#define NONDEDUCE_H

#include "bdd/cudd/cuddInt.h"

#define EXPORT(name) __attribute__((export_name(#name)))
#define IMPORT(name) __attribute__((import_module("host"), import_name(#name)))

/* CUDD keeps a variable's index in 16 bits, and refuses the last two values. */
#define MAX_VARIABLES 65534

_Static_assert(sizeof(DdNode) % 16 == 0, "CUDD's cache keeps tags in the low four bits of a node's address");

/* The one manager of this WebAssembly instance. */
extern DdManager *dd;

/* Lists pass between JavaScript and C through this buffer. */
extern int scratch[2 * MAX_VARIABLES];

static inline DdNode *referenced(DdNode *f) {
  if (f) cuddRef(f);
  return f;
}

void allow_more_cache(unsigned entries);
int group_before_reordering(DdManager *manager, const char *kind, void *method);
int ungroup_after_reordering(DdManager *manager, const char *kind, void *time);

#endif
