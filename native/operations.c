/* CUDD's operations, with the manager and the reference counting filled in. */
#include "nondeduce.h"

EXPORT(ref) DdNode *nd_ref(DdNode *f) { return referenced(f); }
EXPORT(deref) void nd_deref(DdNode *f) { Cudd_IterDerefBdd(dd, f); }

/* These five return no new reference. */
EXPORT(one) DdNode *nd_one(void) { return DD_ONE(dd); }
EXPORT(variable) DdNode *nd_variable(int variable) { return dd->vars[variable]; }
EXPORT(top) int nd_top(DdNode *f) { return Cudd_Regular(f)->index; }
EXPORT(high) DdNode *nd_high(DdNode *f) { return Cudd_NotCond(Cudd_T(f), Cudd_IsComplement(f)); }
EXPORT(low) DdNode *nd_low(DdNode *f) { return Cudd_NotCond(Cudd_E(f), Cudd_IsComplement(f)); }

EXPORT(and) DdNode *nd_and(DdNode *f, DdNode *g) { return referenced(Cudd_bddAnd(dd, f, g)); }
EXPORT(xor) DdNode *nd_xor(DdNode *f, DdNode *g) { return referenced(Cudd_bddXor(dd, f, g)); }
EXPORT(ite) DdNode *nd_ite(DdNode *f, DdNode *g, DdNode *h) { return referenced(Cudd_bddIte(dd, f, g, h)); }
EXPORT(exists) DdNode *nd_exists(DdNode *f, DdNode *cube) { return referenced(Cudd_bddExistAbstract(dd, f, cube)); }
EXPORT(cofactor) DdNode *nd_cofactor(DdNode *f, DdNode *cube) { return referenced(Cudd_Cofactor(dd, f, cube)); }
EXPORT(restrict) DdNode *nd_restrict(DdNode *f, DdNode *care) { return referenced(Cudd_bddRestrict(dd, f, care)); }
EXPORT(implies) int nd_implies(DdNode *f, DdNode *g) { return Cudd_bddLeq(dd, f, g); }
EXPORT(size) int nd_size(DdNode *f) { return Cudd_DagSize(f); }

EXPORT(andExists) DdNode *nd_and_exists(DdNode *f, DdNode *g, DdNode *cube) {
  return referenced(Cudd_bddAndAbstract(dd, f, g, cube));
}

/* `scratch` holds `count` pairs of a variable and the BDD that replaces it. */
EXPORT(compose) DdNode *nd_compose(DdNode *f, int count) {
  static DdNode *vector[MAX_VARIABLES];
  memcpy(vector, dd->vars, dd->size * sizeof(DdNode *));
  for (int i = 0; i < count; i++) vector[scratch[2 * i]] = (DdNode *)scratch[2 * i + 1];
  return referenced(Cudd_bddVectorCompose(dd, f, vector));
}

/* `scratch` holds `count` pairs of a variable and the variable that replaces it. */
EXPORT(rename) DdNode *nd_rename(DdNode *f, int count) {
  for (int i = 0; i < count; i++) scratch[2 * i + 1] = (int)dd->vars[scratch[2 * i + 1]];
  return nd_compose(f, count);
}

static int deeper_first(const void *a, const void *b) { return dd->perm[*(int *)b >> 1] - dd->perm[*(int *)a >> 1]; }

/* `scratch` holds `count` literals: twice the variable, plus one if negated. From the bottom up, each adds one node. */
EXPORT(cube) DdNode *nd_cube(int count) {
  qsort(scratch, count, sizeof(int), deeper_first);
  DdNode *cube = referenced(DD_ONE(dd));
  for (int i = 0; i < count && cube; i++) {
    DdNode *longer = nd_and(Cudd_NotCond(dd->vars[scratch[i] >> 1], scratch[i] & 1), cube);
    nd_deref(cube);
    cube = longer;
  }
  return cube;
}

/* Writes the variables of `f` to `scratch`, top first, and returns their number. */
EXPORT(support) int nd_support(DdNode *f) {
  int count = 0, *used = Cudd_SupportIndex(dd, f);
  if (!used) return -1;
  for (int level = 0; level < dd->size; level++)
    if (used[dd->invperm[level]]) scratch[count++] = dd->invperm[level];
  free(used);
  return count;
}
