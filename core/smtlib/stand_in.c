/* Stand-ins for strings, sequences, regular expressions and floating point.
 *
 * Verifiers declare these in their preludes whether a program uses them or not. Each sort is read
 * as a declared one, each operator as a declared function, and each literal as an abstract value,
 * so that different literals differ. Every real model is a model of that, so `unsat` stands. The
 * sorts are marked as undecided, which keeps the solver from saying `sat`.
 */
#include "smtlib/print.h"

enum { MOST_HEX_DIGITS = 5, LAST_CHARACTER = 0x2ffff };

static const char no_strings[] = "strings, of which Decorum has no theory";
static const char no_sequences[] = "sequences, of which Decorum has no theory";
static const char no_floats[] = "floating point, of which Decorum has no theory";

static Name intern(Scope *scope, const char *text) {
  return names_intern(&scope->names, text, strlen(text));
}

static Family bind_declared(Scope *scope, const char *name, uint32_t arity, const char *undecided) {
  return scope_bind_family(scope, (FamilyInfo){FAMILY_DECLARED, .name = intern(scope, name),
                                               .arity = arity, .undecided = undecided});
}

void scope_bind_stand_ins(Scope *scope) {
  bind_declared(scope, "String", 0, no_strings);
  bind_declared(scope, "RoundingMode", 0, no_floats);
  bind_declared(scope, "Seq", 1, no_sequences);
  const Family languages = bind_declared(scope, "RegLan", 0, no_strings);
  const Shape body = term_make(scope->shapes, OP_APPLY, NO_SORT, languages, 0, NULL);
  scope_bind_family(
      scope, (FamilyInfo){FAMILY_ALIAS, .name = intern(scope, "RegEx"), .arity = 1, .body = body});
}

/* Sorts */

/* What the name meant before the script declared anything. */
static Family built_in_family(Scope *scope, const char *name) {
  const Binding *binding =
      scope_binding(scope, name_info(&scope->names, intern(scope, name))->sort);
  while (binding->older)
    binding = scope_binding(scope, binding->older);
  return binding->family;
}

static Sort built_in_sort(Parser *parser, const char *name, Sort parameter) {
  return ground_family(parser, built_in_family(parser->scope, name), &parameter,
                       token_offset(parser));
}

static Sort float_sort(Parser *parser, uint32_t exponent, uint32_t significand) {
  Scope *scope = parser->scope;
  parser->scratch.size = 0;
  text_format(&parser->scratch, "(_ FloatingPoint %u %u)", exponent, significand);
  const Name name = intern(scope, text_string(&parser->scratch));
  if (!map_get(&scope->stand_ins, name))
    map_put(&scope->stand_ins, name, declare_sort_of(scope, scope_text(scope, name), no_floats));
  return map_get(&scope->stand_ins, name);
}

Shape stand_in_shape(Parser *parser) {
  static const struct {
    const char *name;
    uint32_t exponent;
    uint32_t significand;
  } formats[] = {
      {"Float16", 5, 11}, {"Float32", 8, 24}, {"Float64", 11, 53}, {"Float128", 15, 113}};
  const NameInfo *info = name_info(&parser->scope->names, parser->name);
  for (size_t i = 0; !info->sort && i < COUNT_OF(formats); i++)
    if (!strcmp(info->text, formats[i].name))
      return shape_leaf(parser->scope,
                        float_sort(parser, formats[i].exponent, formats[i].significand));
  return NO_SHAPE;
}

Shape next_stand_in_sort(Parser *parser) {
  if (strcmp(scope_text(parser->scope, parser->name), "FloatingPoint") != 0)
    return fail_unknown(parser, token_offset(parser), "sort", parser->name);
  next_token(parser);
  const uint32_t exponent = read_width(parser);
  const uint32_t significand = exponent && next_token(parser) ? read_width(parser) : 0;
  if (!significand || !next_close(parser))
    return NO_SHAPE;
  return shape_leaf(parser->scope, float_sort(parser, exponent, significand));
}

/* Literals */

static Term literal(Parser *parser, const char *text, Sort sort, BindingKind kind) {
  Scope *scope = parser->scope;
  Binding binding = {.kind = kind, .name = intern(scope, text)};
  const uint32_t known = name_info(&scope->names, binding.name)->function;
  if (!sort || known)
    return sort ? scope_binding(scope, known)->term : NO_TERM;
  binding.symbol = symbol_new(scope->terms, SYMBOL_DECLARED, text + 1, 0, NULL, sort);
  binding.term = term_apply(scope->terms, binding.symbol, NULL);
  scope_bind(scope, binding);
  return binding.term;
}

/* The length of \udddd or \u{d} at the start of the text, or zero if neither is there. */
static size_t read_escape(const char *text, unsigned long *character) {
  if (strncmp(text, "\\u", 2) != 0)
    return 0;
  const bool braced = text[2] == '{';
  const char *start = text + 2 + braced;
  const size_t found = strspn(start, "0123456789abcdefABCDEF");
  if (braced ? !found || found > MOST_HEX_DIGITS || start[found] != '}' : found < 4)
    return 0;
  char digits[MOST_HEX_DIGITS + 1] = {0};
  memcpy(digits, start, braced ? found : 4);
  *character = strtoul(digits, NULL, 16);
  return *character > LAST_CHARACTER ? 0 : braced ? found + 4 : 6;
}

/* A literal's name starts with a bar, which no script can write, and spells each character in one
 * way. Solvers disagree about bytes outside ASCII and about any other backslash, so a literal with
 * one of those is a constant that may equal any other. */
Term read_string_literal(Parser *parser) {
  Text name = {0};
  bool certain = true;
  text_add(&name, "|\"");
  const char *end = parser->input->cursor - 1;
  for (const char *at = parser->input->token + 1; at < end;) {
    unsigned long character = (unsigned char)*at;
    unsigned long escaped = 0;
    const size_t length = read_escape(at, &escaped);
    if (!length && (character == '\\' || character > '~')) {
      certain = false;
      text_format(&name, "\\x%02lx", character);
    } else {
      character = length ? escaped : character;
      const bool plain = character >= ' ' && character <= '~' && !strchr("\\\"|", (int)character);
      if (plain)
        text_add_char(&name, (char)character);
      else
        text_format(&name, "\\u{%lx}", character);
    }
    at += length ? length : 1 + (*at == '"');
  }
  text_add_char(&name, '"');
  const Term term = literal(parser, text_string(&name), built_in_sort(parser, "String", NO_SORT),
                            certain ? BINDING_ABSTRACT : BINDING_LITERAL);
  text_free(&name);
  return term;
}

/* Operators */

/* `sorts` has a letter for each argument, then > and one for the result. A + repeats the letter
 * before it. Within one application, the same lowercase letter is the same sort.
 *
 *   B Bool   I Int   R Real   S String   L RegLan   M RoundingMode   V any bit-vector   * anything
 *   f a float   q a sequence or a string   e its element
 *
 * Only as results: F and W are the float and the bit-vector of the indices, P the float of the
 * arguments' widths, Q a sequence of the argument, and A the ascribed sequence. */
typedef struct StandIn {
  const char *names;
  const char *sorts;
  uint32_t index_count;
} StandIn;

static const StandIn stand_ins[] = {
    {" str.++ seq.++ ", "q+>q", 0},
    {" str.len seq.len ", "q>I", 0},
    {" str.at seq.at ", "qI>q", 0},
    {" str.substr seq.extract ", "qII>q", 0},
    {" str.contains str.prefixof str.suffixof seq.contains seq.prefixof seq.suffixof ", "qq>B", 0},
    {" str.indexof seq.indexof ", "qqI>I", 0},
    {" str.indexof seq.indexof ", "qq>I", 0},
    {" str.replace str.replace_all seq.replace seq.replace_all ", "qqq>q", 0},
    {" str.rev seq.rev ", "q>q", 0},
    {" seq.update ", "qIq>q", 0},
    {" seq.nth ", "qI>e", 0},
    {" seq.unit ", "*>Q", 0},
    {" seq.empty ", ">A", 0},
    {" str.< str.<= ", "SS+>B", 0},
    {" str.is_digit ", "S>B", 0},
    {" str.to_int str.to.int str.to_code ", "S>I", 0},
    {" str.from_int int.to.str str.from_code ", "I>S", 0},
    {" str.to_re str.to.re ", "S>L", 0},
    {" str.in_re str.in.re ", "SL>B", 0},
    {" str.replace_re str.replace_re_all ", "SLS>S", 0},
    {" re.none re.nostr re.all re.allchar ", ">L", 0},
    {" re.++ re.union re.inter re.diff ", "L+>L", 0},
    {" re.* re.+ re.opt re.comp re.complement ", "L>L", 0},
    {" re.range ", "SS>L", 0},
    {" re.^ re.loop ", "L>L", 1},
    {" re.loop ", "L>L", 2},
    {" RNE roundNearestTiesToEven ", ">M", 0},
    {" RNA roundNearestTiesToAway ", ">M", 0},
    {" RTP roundTowardPositive ", ">M", 0},
    {" RTN roundTowardNegative ", ">M", 0},
    {" RTZ roundTowardZero ", ">M", 0},
    {" NaN +oo -oo +zero -zero ", ">F", 2},
    {" fp ", "VVV>P", 0},
    {" fp.abs fp.neg ", "f>f", 0},
    {" fp.rem fp.min fp.max ", "ff>f", 0},
    {" fp.sqrt fp.roundToIntegral ", "Mf>f", 0},
    {" fp.add fp.sub fp.mul fp.div ", "Mff>f", 0},
    {" fp.fma ", "Mfff>f", 0},
    {" fp.eq fp.lt fp.leq fp.gt fp.geq ", "ff+>B", 0},
    {" fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN fp.isNegative fp.isPositive ",
     "f>B", 0},
    {" fp.to_real ", "f>R", 0},
    {" fp.to_ubv fp.to_sbv ", "Mf>W", 1},
    {" to_fp ", "V>F", 2},
    {" to_fp to_fp_unsigned ", "M*>F", 2},
};

static bool has_name(const StandIn *row, const char *name) {
  const size_t length = strlen(name);
  if (!length || strchr(name, ' '))
    return false;
  for (const char *at = strstr(row->names, name); at; at = strstr(at + 1, name))
    if (at[-1] == ' ' && at[length] == ' ')
      return true;
  return false;
}

bool is_stand_in(const char *name) {
  for (size_t i = 0; i < COUNT_OF(stand_ins); i++)
    if (has_name(&stand_ins[i], name))
      return true;
  return false;
}

static bool is_sequence(Scope *scope, Sort sort) {
  return scope_family_of(scope, sort) == built_in_family(scope, "Seq");
}

/* NO_SORT if the letter does not fix it. */
static Sort fixed_sort(Parser *parser, char letter) {
  switch (letter) {
  case 'B':
    return SORT_BOOL;
  case 'I':
    return SORT_INT;
  case 'R':
    return SORT_REAL;
  case 'S':
    return built_in_sort(parser, "String", NO_SORT);
  case 'L':
    return built_in_sort(parser, "RegLan", NO_SORT);
  case 'M':
    return built_in_sort(parser, "RoundingMode", NO_SORT);
  default:
    return NO_SORT;
  }
}

/* `shared` is the sort of the lowercase letter, once an argument has had it. */
static bool fits(Parser *parser, char letter, Sort sort, Sort *shared) {
  if (letter == '*' || letter == 'V')
    return letter == '*' || sort_kind(parser->terms, sort) == KIND_BITVEC;
  if (letter != 'f' && letter != 'q')
    return sort == fixed_sort(parser, letter);
  *shared = *shared ? *shared : sort;
  if (sort != *shared)
    return false;
  if (letter == 'q')
    return is_sequence(parser->scope, sort) || sort == fixed_sort(parser, 'S');
  return sort_info(parser->terms, sort)->undecided == no_floats && sort != fixed_sort(parser, 'M');
}

static Sort result_sort(Parser *parser, const Frame *frame, char letter, Sort shared) {
  Scope *scope = parser->scope;
  Terms *terms = parser->terms;
  const uint32_t first = frame->values;
  const Term *values = parser->values.data;
  switch (letter) {
  case 'f':
  case 'q':
    return shared;
  case 'e':
    return is_sequence(scope, shared) ? instance_argument(scope, scope->instance_of.data[shared], 0)
                                      : NO_SORT;
  case 'F':
    return float_sort(parser, frame->indices[0], frame->indices[1]);
  case 'W':
    return frame->indices[0] && frame->indices[0] <= parser->settings->max_width
               ? sort_bitvec(terms, frame->indices[0])
               : NO_SORT;
  case 'P':
    return float_sort(parser, term_width(terms, values[first + 1]),
                      term_width(terms, values[first + 2]) + 1);
  case 'Q':
    return built_in_sort(parser, "Seq", term_sort(terms, values[first]));
  case 'A':
    return is_sequence(scope, frame->ascribed) ? frame->ascribed : NO_SORT;
  default:
    return fixed_sort(parser, letter);
  }
}

/* NO_SORT if the application does not fit the row. */
static Sort range_of(Parser *parser, const Frame *frame, const StandIn *row) {
  if (frame->index_count != row->index_count ||
      !has_name(row, scope_text(parser->scope, frame->name)))
    return NO_SORT;
  const char *letter = row->sorts;
  Sort shared = NO_SORT;
  for (uint32_t i = frame->values; i < parser->values.size; i++) {
    letter -= *letter == '+';
    if (*letter == '>' ||
        !fits(parser, *letter++, term_sort(parser->terms, parser->values.data[i]), &shared))
      return NO_SORT;
  }
  letter += *letter == '+';
  return *letter == '>' ? result_sort(parser, frame, letter[1], shared) : NO_SORT;
}

/* There is one function for each name, indices and signature. */
static Symbol function_for(Parser *parser, const Frame *frame, Sort range) {
  Scope *scope = parser->scope;
  Text *text = &parser->scratch;
  IdVec domain = {0};
  text->size = 0;
  text_format(text, "%s|%u %u %u", scope_text(scope, frame->name), frame->indices[0],
              frame->indices[1], range);
  for (uint32_t i = frame->values; i < parser->values.size; i++) {
    vec_push(domain, term_sort(scope->terms, parser->values.data[i]));
    text_format(text, " %u", vec_top(domain));
  }
  const Name key = intern(scope, text_string(text));
  if (!map_get(&scope->stand_ins, key))
    map_put(&scope->stand_ins, key,
            symbol_new(scope->terms, SYMBOL_DECLARED, scope_text(scope, frame->name), domain.size,
                       domain.data, range));
  vec_free(domain);
  return map_get(&scope->stand_ins, key);
}

Term apply_stand_in(Parser *parser, const Frame *frame) {
  for (size_t i = 0; i < COUNT_OF(stand_ins); i++) {
    const Sort range = range_of(parser, frame, &stand_ins[i]);
    if (parser->failure.result)
      return NO_TERM;
    if (!range)
      continue;
    if (!strcmp(stand_ins[i].sorts, ">M")) {
      const char *name = stand_ins[i].names + 1;
      return literal(parser, (char[]){'|', name[0], name[1], name[2], 0}, range, BINDING_ABSTRACT);
    }
    const Term *args = frame_arity(parser, frame) ? parser->values.data + frame->values : NULL;
    return term_apply(parser->terms, function_for(parser, frame, range), args);
  }
  return fail_at(parser, frame->offset, "no signature of %s fits these sorts and indices",
                 show_name(parser, frame->name));
}
