// Errors and warnings, collected so that one run reports them all.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "engine/text/source.hpp"

namespace tapegraph {

/// What kind of thing a diagnostic is about. Tools test this, and never the wording.
enum class Code : std::uint8_t {
  other,         // such as a key that is missing or out of place
  file,          // one that cannot be found or read
  syntax,        // of YAML
  unknown_name,  // of a key, a node, a port or a parameter
  unknown_type,
  value,           // one that its parameter does not take
  wiring,          // a loose end, or a loop with no delay
  mismatch,        // of signal types, rates or channels along a wire
  limit,           // one of limits.hpp
  node,            // a node's own remark
  unused_setting,  // its place is the parameter's name on the panel
  unfed_input,
};

struct Diagnostic {
  /// A note tells of something that may well be meant, so a strict run ignores it.
  enum class Severity : std::uint8_t { note, warning, error };

  /// `text` is written "what is wrong; what to do about it", and the second part is optional.
  Diagnostic(Severity how_bad, const std::string& text, Place where = {}, Code kind = Code::other);

  Severity severity;
  Code code;
  std::string message;
  std::string suggestion;  // such as "did you mean 'speed'?"
  Place place;             // the range that it is about
  std::string file;        // empty if the message is about no file
  std::size_t line = 0;    // from 1
  std::size_t column = 0;
  std::string excerpt;  // the line, and under it a marker

  [[nodiscard]] std::string_view severity_name() const;
  [[nodiscard]] std::string full_message() const {
    return suggestion.empty() ? message : message + "; " + suggestion;
  }
  /// In a compiler's form, ending in a newline. The colours are for a terminal.
  [[nodiscard]] std::string text(bool coloured = false) const;
};

/// Messages that are about no place in a file.
inline Diagnostic error(const std::string& text) { return {Diagnostic::Severity::error, text}; }
inline Diagnostic warning(const std::string& text) { return {Diagnostic::Severity::warning, text}; }
inline Diagnostic note(const std::string& text) { return {Diagnostic::Severity::note, text}; }

/// Adds those that `all` does not have yet.
void add_new(std::vector<Diagnostic>& all, const std::vector<Diagnostic>& more);

/// Whether a strict run would fail.
inline bool any_warning(const std::vector<Diagnostic>& diagnostics) {
  return std::any_of(diagnostics.begin(), diagnostics.end(), [](const Diagnostic& each) {
    return each.severity != Diagnostic::Severity::note;
  });
}

class Diagnostics {
 public:
  void error(const Place& place, const std::string& text, Code code = Code::other);
  void warn(const Place& place, const std::string& text, Code code = Code::other);
  /// The same note is given once, at its first place.
  void note(const Place& place, const std::string& text, Code code = Code::other);

  [[nodiscard]] bool failed() const { return errors_ > 0; }
  /// So many errors have been found that no more are kept.
  [[nodiscard]] bool full() const;
  /// Whether an error lies in that source.
  [[nodiscard]] bool blames(const Source* source) const { return blamed_.contains(source); }
  /// File by file, from the top down.
  [[nodiscard]] std::vector<Diagnostic> sorted() const;

 private:
  void add(Diagnostic diagnostic);

  std::vector<Diagnostic> all_;
  std::set<const Source*> blamed_;
  std::size_t errors_ = 0;
  std::size_t warnings_ = 0;
};

/// The source called `name`; or null, with an error at `place`, if it could not be read.
SourcePtr or_report(const Result<SourcePtr>& source, std::string_view name,
                    Diagnostics& diagnostics, const Place& place = {});

}  // namespace tapegraph
