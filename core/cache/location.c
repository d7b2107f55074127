#include "cache/location.h"

#include "util/memory.h"

#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/vfs.h>

/* The magic numbers of statfs. Not all are in the kernel's headers. */
static const uint32_t network_types[] = {
    0x00006969, /* NFS */
    0x0000517b, /* SMB */
    0xfe534d42, /* SMB2 */
    0xff534d42, /* CIFS */
    0x01021997, /* 9P */
    0x00c36400, /* Ceph */
    0x5346414f, /* OpenAFS */
    0x6b414653, /* the kernel's AFS */
    0x73757245, /* Coda */
    0x0bd00bd0, /* Lustre */
    0x47504653, /* GPFS */
    0x19830326, /* BeeGFS */
    0x01161970, /* GFS2 */
    0x7461636f, /* OCFS2 */
    0x786f4256, /* a folder shared with VirtualBox */
    0x65735546, /* FUSE, which may hide any of them */
};

bool is_on_network(const char *path) {
  struct statfs status;
  if (statfs(path, &status))
    return false;
  for (size_t i = 0; i < COUNT_OF(network_types); i++)
    if ((uint32_t)status.f_type == network_types[i])
      return true;
  return false;
}

#else

bool is_on_network(const char *path) {
  (void)path;
  return false;
}

#endif

bool is_writable_in_place(const char *path) {
  char *folder = memory_copy_string(path);
  strrchr(folder, '/')[1] = '\0';
  const bool writable = !faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) &&
                        !faccessat(AT_FDCWD, folder, W_OK, AT_EACCESS);
  free(folder);
  return writable;
}
