// Units, expressions, and files as editors save them.
#include <locale>

#include "engine/platform/process.hpp"
#include "engine/text/expression.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/quantity.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

double evaluate(const std::string& text) {
  const Result<Expression> expression = Expression::parse(text);
  if (!expression) FAIL(expression.reason());
  return expression->evaluate();
}

std::string utf16(const std::string& latin1, bool big_endian) {
  std::string bytes;
  for (const char letter : latin1)
    bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

std::string gap_read_from(const std::string& bytes) {
  const Sandbox box;
  return plan_of(request_of(box.write("deck.yaml", bytes)))->outline().panel.at(0).text();
}

}  // namespace

TEST_CASE("units are read as people type them") {
  const auto [text, si] = GENERATE(table<std::string, double>(
      {{"7.5 ips", 0.1905},  {"19 cm/s", 0.19},  {"6 um", 6e-6},   {"6\u00B5m", 6e-6},
       {"6 \u03BCm", 6e-6},  {"55k", 55e3},      {"55 kHz", 55e3}, {"55 KHZ", 55e3},
       {"-6 dB", -6},        {"\u22126 db", -6}, {"+3dB", 3},      {"0.05 %", 5e-4},
       {"340 Oe", 27056.34}, {"1e3 ms", 1},      {".5 s", 0.5},    {"010", 10},
       {"90\u00B0", pi / 2}, {"120 bpm", 2},     {"2 mHz", 2e-3},  {"2 MHz", 2e6},
       {"16X", 16}}));
  CAPTURE(text);
  const Result<Quantity> quantity = parse_quantity(text);
  REQUIRE(quantity);
  CHECK(quantity->si() == Approx(si));
}

TEST_CASE("what is no quantity is refused with its cause") {
  const auto [text, cause] =
      GENERATE(table<std::string, std::string>({{"7,5 ips", "comma"},
                                                {"nan", "not a number"},
                                                {".inf", "not a number"},
                                                {"1e999", "too large"},
                                                {"1e308 MHz", "too large"},
                                                {"5 ipz", "did you mean 'ips'"},
                                                {"2 mhz", "unknown unit"},
                                                {"2 * 3", "expression"},
                                                {"0x10", "unknown unit"},
                                                {"+-1", "not a number"},
                                                {"", "not a number"}}));
  CHECK_THAT(parse_quantity(text).reason(), Contains(cause));
}

TEST_CASE("a bare number is in the listed unit, and k is a thousand SI units") {
  const Param frequency = number("frequency", {unit::khz, 1, 1000}, 55, "");
  CHECK(parse_literal(frequency, "55")->number == 55e3);
  CHECK(parse_literal(frequency, "55k")->number == 55e3);
  CHECK_THAT(parse_literal(frequency, "55 ms").reason(),
             Contains("expected a frequency") && Contains("not a time"));
  CHECK_THAT(parse_literal(frequency, "55 Hz").reason(),
             Contains("0.055 kHz is outside the range, 1 to 1000 kHz"));
}

TEST_CASE("the end of a range is accepted in any unit") {
  const Param speed = number("speed", {unit::ips, 3.75, 7.5}, 7.5, "");
  CHECK(parse_literal(speed, "19.05 cm/s"));
  CHECK(parse_literal(speed, "9.525 cm/s"));
  CHECK_FALSE(parse_literal(speed, "19.06 cm/s"));
}

TEST_CASE("choices are matched in any case, and numeric ones in any unit") {
  static constexpr std::array<std::string_view, 3> words{"rk4", "8x", "700 kHz"};
  const Param param = choice("c", words, "");
  CHECK(parse_literal(param, "RK4")->number == 0);
  CHECK(parse_literal(param, "8")->number == 1);
  CHECK(parse_literal(param, "0.7 MHz")->number == 2);
  CHECK_THAT(parse_literal(param, "rk5").reason(), Contains("did you mean 'rk4'"));
}

TEST_CASE("expressions work in SI units") {
  CHECK(evaluate("0.7 * 7.5 ips / 3 mm") == Approx(44.45));
  CHECK(evaluate("from_db(-6.0206 dB)") == Approx(0.5));
  CHECK(evaluate("-2^2 + clamp(9, 0, 5)") == 1);
  CHECK(evaluate("!0 && 2 >= 1 ? 50 % : 7") == 0.5);
  CHECK(evaluate("2 * min(3, 4) * sin(pi / 2)") == Approx(6));
  CHECK_THAT(Expression::parse("x = 3").reason(), Contains("assign"));
  CHECK_THAT(Expression::parse("7,5 * 2").reason(), Contains("comma"));
  CHECK_THAT(Expression::parse("(1 + 2").reason(), Contains("never closed"));
  CHECK_THAT(Expression::parse("1 +").reason(), Contains("not finished"));
}

TEST_CASE("a graph reads the same in every encoding and line ending") {
  const std::string latin1 = "tapegraph: 1\nparams:\n  gap: 2.5 \xB5m\nconnect: [in -> out]\n";
  const std::string utf8 = "tapegraph: 1\nparams:\n  gap: 2.5 \u00B5m\nconnect: [in -> out]\n";
  std::string old_mac = utf8;
  std::replace(old_mac.begin(), old_mac.end(), '\n', '\r');
  for (const std::string& bytes :
       {utf8, latin1, old_mac, "\xEF\xBB\xBF" + utf8, "\xFF\xFE" + utf16(latin1, false),
        "\xFE\xFF" + utf16(latin1, true), utf16(latin1, false), utf16(latin1, true),
        "---\n" + utf8 + "---\n",
        std::string("tapegraph: 1\r\nparams:\r\n  gap:\u00A02.5 UM\r\nconnect: [in -> out]")}) {
    CHECK(gap_read_from(bytes) == "2.5 um");
  }
}

TEST_CASE("the locale changes nothing", "[plain]") {  // glibc leaks its locale path
  const Sandbox box;
  REQUIRE(box.shell("localedef -i de_DE -f ISO-8859-1 ./comma").code == 0);
  platform::set_default_variable("LOCPATH", (box / "").c_str());
  const std::locale before = std::locale::global(std::locale("comma"));  // C's as well
  CHECK(std::to_string(0.5) == "0,500000");
  const Samples out =
      through(chain({"gain, scale: 0.707", "gain, scale: \"= 1.500 * 2\""}), Samples{1}, 48000);
  const std::string shown =
      gap_read_from("tapegraph: 1\nparams: {gap: 1234.5 um}\nconnect: [in -> out]");
  std::locale::global(before);
  CHECK(shown == "1234.5 um");
  CHECK(out[0] == Approx(2.121));
}

TEST_CASE("slips of YAML are named where they are") {
  const auto [graph, message] = GENERATE(table<std::string, std::string>(
      {{"nodes:\n\ta: {type: gain}\n", "test.yaml:3:1: error: this line is indented with a tab"},
       {"nodes:\n  a: {type: gain, gain: 7,5}\n", "test.yaml:3:27: error: a comma ends a value"},
       {"name: a\nname: b\n", "test.yaml:3:1: error: duplicate key 'name'"},
       {"name: \"deck\nconnect: [in -> out]\n", "test.yaml:2:7: error: this quote is never closed"},
       {"name: \"deck\ndescription: \"x\"\n", "test.yaml:2:7: error: this quote is never closed"},
       {"name: \"a long\n  deck\"\nlet:\n  a: 1\n b: 2\n", "test.yaml:6:2: error:"},
       {"nodes:\n  a: {type: gain\n  b: {type: gain}\n",
        "test.yaml:3:6: error: this '{' is never closed"},
       {"connect: [in -> out]\n---\nname: b\n", "test.yaml:4:1: error: a second document"},
       {"nodes:\n  a: {type: gain, gain:1}\n", "put a space after the colon"},
       {"nodes:\n  a: {type:gain}\n", "put a space after the colon"},
       {"nodes:\n  a: {type: gain, gain: = min(1, 2)}\n",
        "test.yaml:3:25: error: a comma ends a value here; put an expression"},
       {"name: {stem}-t.wav\n", "put text that starts with '{' in double quotes"},
       {"name: [*.flac]\n", "put text that starts with '*' in double quotes"},
       {"nodes:\n  a: {type: gain, gain: ${x}}\n", "without braces"},
       {"nodes:\n  a:\n    type: gain\n    gain:\n\n\nconnect: [in -> a -> out]",
        "test.yaml:5:5: error: 'gain' of node 'a' (gain): the value is missing"},
       {"nodes:\n  a: {type: gain, gain: 0x10}\n", "test.yaml:3:25: error"},
       {"nodes:\n  a: {type: gain, gain: 1_000}\n", "test.yaml:3:25: error"},
       {"nodes:\n  a: {type: gain, gain: 1e999}\n", "test.yaml:3:25: error"},
       {"nodes:\n  a: {type: gain, gain: {x}}\n", "test.yaml:3:25: error"},
       {"nodes:\n  a: {type: gain, gain: a?b}\n", "test.yaml:3:"},
       {"nodes:\n  a: {type: gain, gain: a[0]}\n", "test.yaml:3:"},
       {"nodes:\n  a: {type: gain, gain: - 6}\n", "test.yaml:3:"},
       {"nodes:\n  a: {type: gain, gain: *2}\n", "test.yaml:3:"},
       {"nodes:\n  a: {type: gain, gain: @x}\n", "test.yaml:3:"},
       {"connect: [in -> out]\nnodes:\n  b: {type: gain}\n  a", "test.yaml:5:3: error"},
       {"connect: [in -> out\n\n\nname: a", "test.yaml:2:10: error: this '[' is never closed"},
       {"nodes:\n  a:\n    type: gain\n    gain: a: b\n", "quote any value that holds ': '"},
       {"nodes:\n  a:\n    type: gain\n    gain: 7,5\n", "test.yaml:5:11: error"},
       {"name:deck\n", "test.yaml:2:1: error"},
       {"name: &a [*a]\n", "inside its anchor"},
       {"name: \u00B5\u00B5\nconnect: [in -> out]\nx\u00B5: {a: 1, a: 2}",
        "test.yaml:4:12: error: duplicate"}}));
  CHECK_THAT(messages_of(graph), Contains(message));
}

TEST_CASE("a place is the same after a byte-order mark, with CRLF and in UTF-16") {
  const Sandbox box;
  const std::string text = "tapegraph: 1\r\nconnect: [in -> uot]\r\n";
  for (const std::string& bytes : {text, "\xEF\xBB\xBF" + text, utf16(text, false)})
    CHECK_THAT(messages_of(box.write("x.yaml", bytes)), Contains("x.yaml:2:17: error"));
}

TEST_CASE("files that are no graph are refused") {
  const Sandbox box;
  const auto [bytes, message] = GENERATE(table<std::string, std::string>(
      {{"", "the file is empty"},
       {",", "stray text"},
       {"tapegraph: 1\nname: \xC7\xE5\xE3\xF3", "as line 2 shows; save it as UTF-8"},
       {"# \xB5\nname: \u00B5", "mixes encodings"},
       {"{tapegraph: 1, connect: [in -> out]} junk", "error"},
       {"just words", "starts with its format version"},
       {"tapegraph: 2", "reads format version 1, not '2'"},
       {std::string("RIFF\0\0\1", 7), "not text"}}));
  CHECK_THAT(messages_of(box.write("x.yaml", bytes)), Contains(message));
  CHECK_THAT(messages_of(box / "."), Contains("directory"));
}

TEST_CASE("a value is its text, whatever YAML would make of it") {
  CHECK(through(chain({"gain, scale: 010"}), Samples{1}, 48000)[0] == 10);
  CHECK(through(chain({"gain, scale:\t2"}), Samples{1}, 48000)[0] == 2);
  CHECK(through(chain({"gain, scale: 2, bypass: 1"}), Samples{1}, 48000)[0] == 1);
  CHECK(through(chain({"gain, scale: 50%"}), Samples{1}, 48000)[0] == 0.5);
  for (const std::string order : {"08", "8.0", "0.8e1"})
    CHECK(plan_of(request_of(chain({"filter, order: " + order})))
              ->outline()
              .nodes[2]
              .settings[2]
              .text() == "8");
  CHECK(plan_of(request_of("name: C#4\nconnect: [in -> out]"))->outline().name == "C#4");
  CHECK(plan_of(request_of("name: no\nconnect: [in -> out]"))->outline().name == "no");
}

TEST_CASE("anchors and merges work") {
  const std::string graph =
      "nodes:\n  a: &half {type: gain, scale: 0.5, gain: 0}\n  b: *half\n  c: {<<: *half, scale: "
      "3}\n"
      "connect: [in -> a -> b -> c -> out]";
  CHECK(through(graph, Samples{1}, 48000)[0] == 0.75F);
}

TEST_CASE("an expression gives the same for a number as for a parameter with that value") {
  const auto [formula, expected] = GENERATE(table<std::string, float>(
      {{"X && 1", 1}, {"1 && X", 1}, {"X || 0", 1}, {"X && 0", 0}, {"!X", 0}, {"X ? 3 : 4", 3}}));
  for (const std::string x : {"0.5", "x"}) {
    std::string text = formula;
    text.replace(text.find('X'), 1, x);
    CAPTURE(text);
    CHECK(through("params: {x: 0.5}\n" + chain({"gain, scale: \"= " + text + "\""}), Samples{1},
                  48000) == Samples{expected});
  }
}

TEST_CASE("a question mark within brackets is read, or its place is shown with the cure") {
  const std::string line = GENERATE(
      "params: {x: {default: 1, help: Why?}}", "params: {x: {help: Why? Because, default: 1}}",
      "params: {x: {default: a, choices: [a, take?.wav]}}",
      "params: {x: {default: a, choices: [a, ?.wav]}}", "let: {x: = 1 ? 2 : 3}",
      "params: {x: {default: 1,\n  help: a ? b}}");
  const std::string said = messages_of(line + "\nconnect: in -> out");
  CAPTURE(line);
  if (!said.empty()) CHECK_THAT(said, Contains("put text that holds a '?' in double quotes"));
  CHECK(messages_of(
            "name: Why? [a?]\nparams: {x: {default: 1, help: \"Why?\"}}  # or?\nconnect: in -> out")
            .empty());
}

}  // namespace tapegraph::test
