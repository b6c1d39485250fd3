// What the hosts throw. Each message is a whole sentence for the user.
#pragma once

#include <stdexcept>

namespace tapegraph {

/// A file or a device failed.
struct FileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What was asked for makes no sense.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace tapegraph
