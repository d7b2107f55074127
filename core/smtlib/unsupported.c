/* Names from the theories and extensions of other solvers, so that an error can say what is missing
 * instead of calling them unknown. */
#include "smtlib/parser.h"
#include "theory/theory.h"

static const NameHint features[] = {
    {" Unicode Char char str.* re.* ", "theory of strings"},
    {" seq.* ", "theory of sequences"},
    {" fp.* ", "theory of floating point"},
    {" FiniteField ff.* ", "theory of finite fields"},
    {" sep sep.* pto wand ", "separation logic"},
    {" Tuple UnitTuple Relation Table tuple tuple.* mkTuple rel.* table.* ",
     "tuples or relations, but a datatype can stand for a tuple"},
    {" ^ ** exp sqrt sin cos tan arcsin arccos arctan real.pi int.pow2 int.log2 iand ",
     "powers or transcendental functions"},
    {" -> ", "higher-order functions"},
    {" at-most at-least pble pbge pbeq ", "pseudo-Boolean constraints"},
    {" get-proof ", "proofs"},
    {" minimize maximize assert-soft get-objectives ", "optimisation"},
    {" get-interpolant* get-interpol get-abduct* ", "interpolation or abduction"},
    {" declare-codatatype* ", "codatatypes"},
    {" check-sat-using apply simplify ", "tactics"},
    {0},
};

/* Names from CVC4 and Z3, and common slips, for what Decorum has under another name. */
static const NameHint spellings[] = {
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
    {0},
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

static const char *find_hint(const NameHint *hints, const char *name) {
  for (; hints && hints->names; hints++)
    if (lists(hints->names, name))
      return hints->text;
  return NULL;
}

const char *unsupported_feature(const char *name) {
  const char *text = find_hint(features, name);
  for (TheoryId id = 0; !text && id < THEORY_COUNT; id++)
    text = find_hint(theory_table[id]->missing, name);
  return text;
}

const char *usual_spelling(const char *name) {
  const char *text = find_hint(spellings, name);
  for (TheoryId id = 0; !text && id < THEORY_COUNT; id++)
    text = find_hint(theory_table[id]->spellings, name);
  return text;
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
