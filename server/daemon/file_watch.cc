#include "server/daemon/file_watch.h"

#include <sys/stat.h>

#include <utility>

#include "absl/strings/str_cat.h"

namespace ballast {

FileWatch::FileWatch(std::vector<std::string> paths)
    : paths_(std::move(paths)), reported_(Stamp()), last_seen_(reported_) {}

bool FileWatch::HasChanged() {
  const std::string before = std::exchange(last_seen_, Stamp());
  return last_seen_ == before && std::exchange(reported_, last_seen_) != last_seen_;
}

std::string FileWatch::Stamp() const {
  std::string stamp;
  for (const std::string& path : paths_) {
    // A pipe can be read only once, so it never counts as changed.
    if (struct stat file; stat(path.c_str(), &file) == 0 && S_ISREG(file.st_mode)) {
      absl::StrAppend(&stamp, file.st_ino, " ", file.st_size, " ", file.st_ctim.tv_sec, " ",
                      file.st_ctim.tv_nsec);
    }
    stamp += '\n';
  }
  return stamp;
}

}  // namespace ballast
