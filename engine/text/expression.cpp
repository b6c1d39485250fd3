#include "engine/text/expression.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

#include "engine/platform/process.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// Undoes what muparser's OpenMP did while it was loaded.
[[gnu::constructor]] void undo_binding() { platform::restore_cores(); }

/// Reads a number with a unit, such as "7.5 ips", for the parser. Returns 1 if there is one.
int read_quantity(const char* text, int* position, double* value) {
  const std::string_view rest(text);
  if (rest.empty() || !(is_digit(rest[0]) || rest[0] == '.')) return 0;
  std::string_view unread = rest;
  const Result<double> number = take_number(unread);
  if (!number) return 0;
  const std::size_t start = rest.find_first_not_of(' ', rest.size() - unread.size());
  if (start == std::string_view::npos) return 0;

  constexpr std::size_t longest_symbol = 6;
  for (std::size_t length = std::min(longest_symbol, rest.size() - start); length > 0; --length) {
    const std::size_t after = start + length;
    if (after < rest.size() && is_name_letter(rest[after])) continue;
    if (const std::optional<Unit> unit = find_unit(rest.substr(start, length))) {
      *value = *number * unit->scale;
      *position += static_cast<int>(after);
      return 1;
    }
  }
  return 0;
}

/// The parser calls this for each new name.
double* add_value(const char* /*name*/, void* values) {
  return &static_cast<std::deque<double>*>(values)->emplace_back();
}

void define_language(mu::Parser& parser) {
  parser.EnableOptimizer(false);  // it would fold 0.5 && 1 as whole numbers, to 0
  parser.DefineNameChars("@0123456789_.abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
  parser.AddValIdent(read_quantity);
  parser.DefineConst("pi", pi);
  parser.DefineInfixOprt(
      "!", +[](double x) { return x == 0 ? 1.0 : 0.0; });
  parser.DefineFun(
      "to_db", +[](double ratio) { return to_db(ratio); });
  parser.DefineFun(
      "from_db", +[](double db) { return from_db(db); });
  parser.DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun(
      "clamp", +[](double x, double low, double high) { return std::min(std::max(x, low), high); });
}

bool assigns(std::string_view text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '=' && (at + 1 == text.size() || text[at + 1] != '=') &&
        (at == 0 || std::string_view("=<>!").find(text[at - 1]) == std::string_view::npos)) {
      return true;
    }
  }
  return false;
}

std::string reason_for(const mu::ParserError& error) {
  const std::string token = quote(trim(error.GetToken()));
  switch (error.GetCode()) {
    case mu::ecUNEXPECTED_EOF:
    case mu::ecEMPTY_EXPRESSION:
      return "the expression is not finished";
    case mu::ecMISSING_PARENS:
      return "a '(' in the expression is never closed";
    case mu::ecMISSING_ELSE_CLAUSE:
      return "a '?' in the expression has no ':'";
    case mu::ecTOO_FEW_PARAMS:
    case mu::ecTOO_MANY_PARAMS:
      return "wrong number of arguments for " + token;
    case mu::ecEXPRESSION_TOO_LONG:
      return "the expression is too long";
    case mu::ecUNEXPECTED_PARENS:
      return "unexpected " + token + " in the expression; is a function's name misspelt?";
    default:
      return error.GetToken().empty() ? "the expression cannot be read"
                                      : "unexpected " + token + " in the expression";
  }
}

}  // namespace

struct Expression::Code {
  std::string text;
  mu::Parser parser;
  std::vector<std::string> names;
  std::vector<double*> variables;  // by name
  std::deque<double> values;       // the parser points at these
};

Result<Expression> Expression::parse(std::string_view text) {
  if (assigns(text)) return Failure{"an expression cannot assign; compare with '=='"};
  if (text.find('"') != std::string_view::npos) return Failure{"an expression cannot hold text"};
  std::string formula(text);
  std::erase(formula, '$');  // "$speed" is the habit from plain values, and can only mean "speed"

  Expression result;
  result.code_ = std::make_shared<Code>();
  auto& [source, parser, names, variables, values] = *result.code_;
  source = text;
  try {
    define_language(parser);
    parser.SetExpr(formula);
    parser.SetVarFactory(add_value, &values);
    parser.Eval();  // the first evaluation compiles, and allocates
    for (const auto& [name, variable] : parser.GetVar()) {
      names.push_back(name);
      variables.push_back(variable);
    }
    result.arguments_.resize(names.size());
    if (parser.GetNumResults() != 1) {
      return Failure{"the expression has a stray comma; write decimals with a point"};
    }
  } catch (const mu::ParserError& error) {
    return Failure{reason_for(error)};
  }
  return result;
}

const std::vector<std::string>& Expression::names() const { return code_->names; }

void Expression::detach() {
  if (code_.use_count() > 1) code_ = parse(code_->text)->code_;
}

double Expression::evaluate() const noexcept {
  for (std::size_t i = 0; i < arguments_.size(); ++i) *code_->variables[i] = arguments_[i];
  try {
    return code_->parser.Eval();
  } catch (const mu::ParserError&) {  // only from a muparser built to trap domain errors
    return std::numeric_limits<double>::quiet_NaN();
  }
}

}  // namespace tapegraph
