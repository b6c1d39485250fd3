// A private JACK server with the dummy driver, at 48 kHz, for as long as this lives.
#pragma once

#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

class JackServer : public Sandbox {
 public:
  JackServer();
  ~JackServer();

  /// For the client. It is unique, as tests run side by side.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// The line can use $NAME, $SERVER (its process), `play ARGUMENT...`, which replaces its shell,
  /// and `started LOG`, which waits until a player has written its greeting there.
  Outcome shell(const std::string& line) const;

 private:
  bool start();
  /// False if the server had been killed.
  bool stop() const;

  std::string name_;
  int process_ = 0;
};

}  // namespace tapegraph::test
