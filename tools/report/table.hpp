// Rows of text in aligned columns, or as a Markdown table.
#pragma once

#include <string>
#include <vector>

namespace tapegraph::tools {

using Row = std::vector<std::string>;

/// COLUMNS, or that of the terminal. Without either there is no limit.
std::size_t output_width();

/// Each line starts with `indent`. Control characters become spaces. To fit `output_width`, long
/// cells are wrapped; if that is not enough, the later columns go into a further table, after the
/// first again.
std::string format_table(const std::vector<Row>& rows, const std::string& indent = {});

/// The first row is the heading.
std::string format_markdown_table(const std::vector<Row>& rows);

}  // namespace tapegraph::tools
