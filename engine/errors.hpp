// What the engine and its hosts throw. Each message is a whole sentence for the user.
#pragma once

#include "tapegraph/tapegraph.hpp"

namespace tapegraph {

/// A file or a device failed.
struct FileError : Error {
  using Error::Error;
};

/// What was asked for makes no sense.
struct UsageError : Error {
  using Error::Error;
};

}  // namespace tapegraph
