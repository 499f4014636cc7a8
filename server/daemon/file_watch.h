#pragma once

#include <string>
#include <vector>

namespace ballast {

// Notices when files have been edited or replaced, also behind a symbolic link, which is how
// Kubernetes updates a Secret.
class FileWatch {
 public:
  // Make it before the files are first read, so that no change is missed.
  explicit FileWatch(std::vector<std::string> paths);

  // True once for each change, at the first call that finds the files as the call before did. So
  // a file that is being written, or one half of a pair, is given time.
  bool HasChanged();

 private:
  std::string Stamp() const;

  const std::vector<std::string> paths_;
  std::string reported_;
  std::string last_seen_;
};

}  // namespace ballast
