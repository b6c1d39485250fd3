// Rows of text in aligned columns, or as a Markdown table.
#pragma once

#include <string>
#include <vector>

namespace tapegraph::report {

using Row = std::vector<std::string>;

/// Each line starts with `indent`. Control characters become spaces.
std::string format_table(const std::vector<Row>& rows, const std::string& indent = {});

/// The first row is the heading.
std::string format_markdown_table(const std::vector<Row>& rows);

}  // namespace tapegraph::report
