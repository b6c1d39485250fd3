// Why a render differs from an earlier one: the edits, the first node to differ, and the effect on
// the sound.
#pragma once

#include "tools/change/edits.hpp"
#include "tools/change/effects.hpp"
#include "tools/change/examination.hpp"
#include "tools/report/page.hpp"

namespace tapegraph::tools {

class Account {
 public:
  static constexpr std::size_t most_listed = 12;  // of each kind, in the rows

  /// Without a companion of the old render, only the sound is compared.
  Account(const Audio& old, const Companion* companion, const Examination& now);

  void keep_only_sound() {
    knows_graph = false;
    edits.clear();
    first_nodes.clear();
  }

  /// Each is a name, which is empty where a list goes on, and a text.
  [[nodiscard]] std::vector<Row> rows() const;
  [[nodiscard]] Json json() const;
  /// The diagram, with the first nodes marked. Nothing if there are none.
  void draw(Page& page) const;
  /// Empty if the tone is the same.
  [[nodiscard]] Plot tone_plot() const;

  struct Node {
    std::string id;
    std::string text;  // with its type, its place, and why it differs if no edit says so
    std::string where;
  };

  bool knows_graph = false;
  std::vector<Edit> edits;
  std::vector<Node> first_nodes;
  Effects effects;
  std::vector<std::string> notes;

 private:
  void try_edits_alone(const Examination& now);

  std::string why_no_node_;
  Diagram diagram_;
};

}  // namespace tapegraph::tools
