#include "server/daemon/token_file.h"

#include "server/daemon/options.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIRST_LINE "decorum-tokens 1"

enum { SECRET_BYTES = 32 };

static const char usage[] =
    "usage: decorumd token add NAME --tokens FILE      prints a new token for the tenant NAME\n"
    "       decorumd token revoke NAME --tokens FILE   revokes all of NAME's tokens\n"
    "       decorumd token list --tokens FILE          prints the name of each token\n"
    "NAME has up to 64 letters, digits and characters of ._@- and does not start with -\n";

Digest token_digest(Span secret) {
  Digest digest;
  crypto_generichash(digest.bytes, sizeof digest.bytes, (const unsigned char *)secret.data,
                     secret.size, NULL, 0);
  return digest;
}

static bool read_name(Tenant *tenant, const char *name) {
  static const char allowed[] =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._@-";
  const size_t length = strlen(name);
  if (!length || length > MAX_TENANT_BYTES || name[0] == '-' || strspn(name, allowed) != length)
    return false;
  memcpy(tenant->name, name, length + 1);
  return true;
}

static bool read_token(Buffer *tokens, char *line) {
  Token token = {0};
  char *hex = strchr(line, ' ');
  if (!hex)
    return false;
  *hex++ = '\0';
  Digest *digest = &token.digest;
  if (!read_name(&token.tenant, line) || strlen(hex) != 2 * sizeof *digest ||
      sodium_hex2bin(digest->bytes, sizeof *digest, hex, strlen(hex), NULL, NULL, NULL) != 0)
    return false;
  buffer_append(tokens, &token, sizeof token);
  return true;
}

bool token_file_read(const char *path, Buffer *tokens, Buffer *fault) {
  FILE *file = fopen(path, "re");
  if (!file) {
    buffer_format(fault, "cannot read %s: %s", path, strerror(errno));
    return false;
  }
  char line[256];
  size_t number = 0;
  bool sound = true;
  while (sound && fgets(line, sizeof line, file)) {
    line[strcspn(line, "\r\n")] = '\0';
    sound = ++number == 1 ? !strcmp(line, FIRST_LINE) : !line[0] || read_token(tokens, line);
  }
  if (!sound)
    buffer_format(fault, "%s:%zu: expected %s", path, number,
                  number == 1 ? FIRST_LINE : "a name and a digest");
  else if (ferror(file))
    buffer_format(fault, "cannot read %s: %s", path, strerror(errno));
  sound = sound && !ferror(file);
  fclose(file);
  return sound;
}

static bool print_tokens(FILE *file, const Buffer *tokens) {
  fputs(FIRST_LINE "\n", file);
  for (size_t i = 0; i < tokens->size / sizeof(Token); i++) {
    const Token *token = (const Token *)tokens->data + i;
    char hex[2 * sizeof token->digest + 1];
    fprintf(file, "%s %s\n", token->tenant.name,
            sodium_bin2hex(hex, sizeof hex, token->digest.bytes, sizeof token->digest));
  }
  return fflush(file) == 0 && !ferror(file) && fsync(fileno(file)) == 0;
}

/* A daemon sees the old file or the new, never a part. The new one keeps the owner, so that root
 * can edit the file of a daemon that runs as another user. */
static bool replace_file(const char *path, const struct stat *old, const Buffer *tokens) {
  Buffer temporary = {0};
  buffer_format(&temporary, "%s.XXXXXX", path);
  const int descriptor = mkstemp(temporary.data);
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  const bool replaced =
      file && (old->st_uid == geteuid() || fchown(descriptor, old->st_uid, old->st_gid) == 0) &&
      print_tokens(file, tokens) && rename(temporary.data, path) == 0;
  const int error = errno;
  if (file)
    fclose(file);
  if (!replaced && descriptor >= 0)
    unlink(temporary.data);
  buffer_free(&temporary);
  errno = error;
  return replaced;
}

/* Keeps two commands from losing each other's change. The file may be replaced during the wait. */
static int lock_file(const char *path, bool create, struct stat *status) {
  for (;;) {
    const int file = open(path, O_RDONLY | (create ? O_CREAT : 0), 0600);
    struct stat current;
    if (file < 0)
      return -1;
    if (flock(file, LOCK_EX) != 0 || fstat(file, status) != 0) {
      close(file);
      return -1;
    }
    if (stat(path, &current) == 0 && current.st_ino == status->st_ino)
      return file;
    close(file);
  }
}

static bool remove_tenant(Buffer *tokens, const Tenant *tenant) {
  Token *all = (Token *)tokens->data;
  const size_t count = tokens->size / sizeof(Token);
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (!tenant_equal(&all[i].tenant, tenant))
      all[kept++] = all[i];
  tokens->size = kept * sizeof(Token);
  return kept < count;
}

/* Adds a token if there is a `secret`, and otherwise revokes. */
static void edit(const char *path, const Tenant *tenant, const char *secret, Buffer *fault) {
  struct stat status;
  const int lock = lock_file(path, secret != NULL, &status);
  if (lock < 0) {
    buffer_format(fault, "cannot open %s: %s", path, strerror(errno));
    return;
  }
  Buffer tokens = {0};
  if (token_file_read(path, &tokens, fault)) {
    if (secret)
      buffer_append(&tokens, &(Token){*tenant, token_digest(span_of(secret))}, sizeof(Token));
    if (!secret && !remove_tenant(&tokens, tenant))
      buffer_format(fault, "%s has no token", tenant->name);
    else if (!replace_file(path, &status, &tokens))
      buffer_format(fault, "cannot write %s: %s", path, strerror(errno));
  }
  buffer_free(&tokens);
  close(lock);
}

static void add(const char *path, const Tenant *tenant, Buffer *fault) {
  unsigned char random[SECRET_BYTES];
  char secret[2 * SECRET_BYTES + 1];
  randombytes_buf(random, sizeof random);
  edit(path, tenant, sodium_bin2hex(secret, sizeof secret, random, sizeof random), fault);
  if (!fault->size)
    puts(secret);
}

static void list(const char *path, Buffer *fault) {
  Buffer tokens = {0};
  if (token_file_read(path, &tokens, fault))
    for (size_t i = 0; i < tokens.size / sizeof(Token); i++)
      puts(((const Token *)tokens.data)[i].tenant.name);
  buffer_free(&tokens);
}

int token_command(int count, char **arguments) {
  const char *path = NULL;
  const char *words[2] = {"", ""};
  int word_count = 0;
  for (int i = 0; i < count; i++) {
    if (!strcmp(arguments[i], "--help"))
      return fputs(usage, stdout) < 0;
    if (!strcmp(arguments[i], "--tokens"))
      path = arguments[++i];
    else if (span_starts_with(span_of(arguments[i]), span_of("--tokens=")))
      path = arguments[i] + strlen("--tokens=");
    else if (word_count++ < 2)
      words[word_count - 1] = arguments[i];
  }
  Tenant tenant = {0};
  const bool named = path && word_count == 2 && read_name(&tenant, words[1]);
  Buffer fault = {0};
  if (named && !strcmp(words[0], "add")) {
    add(path, &tenant, &fault);
  } else if (named && !strcmp(words[0], "revoke")) {
    edit(path, &tenant, NULL, &fault);
  } else if (path && word_count == 1 && !strcmp(words[0], "list")) {
    list(path, &fault);
  } else {
    fputs(usage, stderr);
    return EXIT_USAGE;
  }
  const bool failed = fault.size > 0;
  if (failed)
    fprintf(stderr, "decorumd: %s\n", buffer_string(&fault));
  buffer_free(&fault);
  return failed || fflush(stdout) != 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
