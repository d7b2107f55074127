/* Names from the theories and extensions of other solvers, so that an error can say what is missing
 * instead of calling them unknown. */
#include "smtlib/parser.h"

typedef struct Feature {
  const char *description;
  const char *names; /* each between spaces; a final * matches any rest */
} Feature;

static const Feature features[] = {
    {"theory of strings", " String RegLan RegEx Unicode Char char str.* re.* int.to.str "},
    {"theory of sequences", " Seq seq.* "},
    {"theory of floating point",
     " FloatingPoint Float16 Float32 Float64 Float128 RoundingMode fp fp.* to_fp to_fp_unsigned"
     " RNE RNA RTP RTN RTZ roundNearestTiesTo* roundToward* NaN +oo -oo +zero -zero "},
    {"theory of finite fields", " FiniteField ff.* "},
    {"separation logic", " sep sep.* pto wand "},
    {"tuples or relations, but a datatype can stand for a tuple",
     " Tuple UnitTuple Relation Table tuple tuple.* mkTuple rel.* table.* "},
    {"set cardinality", " set.card "},
    {"complements of sets", " set.complement set.universe "},
    {"such operation on sets", " set.* "},
    {"bag cardinality", " bag.card "},
    {"such operation on bags", " bag.* "},
    {"conversions between integers and bit-vectors",
     " bv2nat bv2int nat2bv int2bv int_to_bv ubv_to_int sbv_to_int "},
    {"powers or transcendental functions",
     " ^ ** exp sqrt sin cos tan arcsin arccos arctan real.pi int.pow2 int.log2 iand "},
    {"higher-order functions", " lambda -> as-array map "},
    {"pseudo-Boolean constraints", " at-most at-least pble pbge pbeq "},
    {"such order", " tree-order piecewise-linear-order transitive-closure "},
    {"proofs", " get-proof "},
    {"optimisation", " minimize maximize assert-soft get-objectives "},
    {"interpolation or abduction", " get-interpolant* get-interpol get-abduct* "},
    {"codatatypes", " declare-codatatype* "},
    {"tactics", " check-sat-using apply simplify "},
};

/* Names from CVC4 and Z3, and common slips, for what Decorum has under another name. */
static const char *const spellings[][2] = {
    {" emptyset ", "set.empty"},
    {" singleton ", "set.singleton"},
    {" insert ", "set.insert"},
    {" member ", "set.member"},
    {" union ", "set.union"},
    {" intersection ", "set.inter"},
    {" setminus ", "set.minus"},
    {" subset ", "set.subset"},
    {" emptybag ", "bag.empty"},
    {" int Integer ", "Int"},
    {" bool Boolean ", "Bool"},
    {" real ", "Real"},
    {" True ", "true"},
    {" False ", "false"},
    {" == ", "="},
    {" != /= <> ", "distinct"},
    {" if ", "ite"},
    {" % ", "mod"},
    {" declare-var ", "declare-const"},
    {" eval ", "get-value"},
};

static bool lists(const char *names, const char *name) {
  for (const char *word = names + 1; *word; word += strcspn(word, " ") + 1) {
    const size_t length = strcspn(word, " ");
    const bool prefix = length > 2 && word[length - 1] == '*';
    if (prefix ? !strncmp(word, name, length - 1) : !strncmp(word, name, length) && !name[length])
      return true;
  }
  return false;
}

const char *unsupported_feature(const char *name) {
  for (size_t i = 0; i < COUNT_OF(features); i++)
    if (lists(features[i].names, name))
      return features[i].description;
  return NULL;
}

const char *usual_spelling(const char *name) {
  for (size_t i = 0; i < COUNT_OF(spellings); i++)
    if (lists(spellings[i][0], name))
      return spellings[i][1];
  return NULL;
}

bool resembles_assert(const char *word, size_t length) {
  static const char model[] = "assert";
  enum { LETTERS = sizeof model - 1, MOST_SLIPS = 2 };
  size_t slips[LETTERS + 1]; /* the edit distance from the word so far to each prefix */
  for (size_t j = 0; j <= LETTERS; j++)
    slips[j] = j;
  for (size_t i = 0; i < length && slips[LETTERS]; i++) {
    size_t diagonal = slips[0]++;
    for (size_t j = 1; j <= LETTERS; j++) {
      const size_t replaced = diagonal + ((word[i] | 0x20) != model[j - 1]);
      diagonal = slips[j];
      slips[j] = MIN(replaced, 1 + MIN(slips[j - 1], slips[j]));
    }
  }
  return slips[LETTERS] <= MOST_SLIPS;
}
