// The machine that a fit builds: parts/deck with its values, and a few nodes more.
#pragma once

#include "hosts/offline/render.hpp"

namespace tapegraph::tools {

class Deck {
 public:
  struct Value {
    std::string part;  // "record", "tape" or "replay"
    std::string key;
    std::string word;   // if it is no number
    double number = 0;  // in SI units
    Unit unit = unit::none;
    std::string source;  // where it came from

    [[nodiscard]] std::string text() const;
  };

  struct Node {
    std::string id;
    std::string settings;  // what stands between its braces
    std::string source;
  };

  /// Takes the values of a machine that is made of those parts. Throws `UsageError`.
  explicit Deck(const Patch& start);

  /// `key` is such as "tape.bias".
  [[nodiscard]] double operator[](std::string_view key) const;
  void set(std::string_view key, double number, const std::string& source);
  /// Leaves the distortion to a soft clipper before the tape. The response stays about as it is.
  void clip_in_amplifier(const std::string& source);
  [[nodiscard]] double speed() const { return speed_; }

  [[nodiscard]] std::string yaml(const std::string& heading = {}) const;
  /// With `noise` and `wobble` at 0, unless `settings` says otherwise.
  [[nodiscard]] Audio play(const Audio& input, const Settings& settings = {}) const;
  /// The same for a graph of one node.
  [[nodiscard]] Audio play_node(const std::string& settings, const Audio& input) const;

  std::string name = "My deck";
  std::vector<Value> values;
  std::vector<Node> filters;  // after the replay amplifier
  std::vector<Node> noises;   // after the filters
  std::vector<Node> wobbles;  // each feeds the transport's speed
  Node transport;
  bool inverts = false;  // in the midrange; the dry signal is then inverted too

 private:
  /// Throws `UsageError` if a part of the user's own lacks it.
  [[nodiscard]] std::size_t index_of(std::string_view key) const;
  [[nodiscard]] Audio run(const std::string& text, const Audio& input,
                          const Settings& settings) const;

  Sources sources_;
  double speed_ = 0;
};

/// With three significant digits, or as many as are asked for.
std::string rounded(double number, const Unit& unit, int digits = 3);

}  // namespace tapegraph::tools
