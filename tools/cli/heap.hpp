// A new process spends much of a short render asking the system for memory, 4 KiB at a time.
#pragma once

namespace tapegraph::cli {

/// Lets the heap grow in huge pages, where the system has them. Call it first of all.
void use_huge_pages();

}  // namespace tapegraph::cli
