/* Preloaded, this stands for a file system without locks, as some Lustre and NFS mounts are. */
#include <errno.h>
#include <stdlib.h>

int flock(int descriptor, int operation)
{
  (void)descriptor;
  (void)operation;
  errno = atoi(getenv("FLOCK_ERROR"));
  return -1;
}
