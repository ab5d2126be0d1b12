"""Who may use the panel: people with passwords and machines with tokens. Only hashes are kept."""

import fcntl
import hashlib
import hmac
import os
import re
import secrets
import tempfile
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from controller.errors import InputError

FILE_NAME = "accounts.json"
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 200
SCRYPT_PASSES = 5  # of 16 MB each, which a Pi can spare

Role = Literal["viewer", "operator"]
Kind = Literal["passwords", "tokens"]


class Account(BaseModel, frozen=True, extra="forbid"):
    name: str
    role: Role
    digest: str = Field(pattern="^[0-9a-f]{64}$", repr=False)
    salt: str = Field(default="", pattern="^[0-9a-f]*$", repr=False)  # a token is random, and needs none


class Book(BaseModel, extra="forbid"):
    version: Literal[1]
    passwords: list[Account] = []
    tokens: list[Account] = []

    def holds(self, account: Account) -> bool:
        """False once its secret or its role has changed."""
        return account in self.passwords or account in self.tokens

    def named(self, kind: Kind, name: str) -> Account | None:
        accounts: list[Account] = getattr(self, kind)
        return next((account for account in accounts if account.name == name), None)

    def by_password(self, name: str, password: str) -> Account | None:
        """Slow on purpose, and as slow for a name that does not exist."""
        account = self.named("passwords", name)
        digest = _scrypt(password, account.salt if account else "")
        return account if account and hmac.compare_digest(digest, account.digest) else None

    def by_token(self, token: str) -> Account | None:
        digest = token_digest(token)
        return next((each for each in self.tokens if hmac.compare_digest(digest, each.digest)), None)


class Accounts:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.book = Book(version=1)  # as of the last `refresh`
        self.problem: str | None = None
        self._reading = threading.Lock()

    def refresh(self) -> Book:
        """A file that cannot be used lets nobody in, and `problem` says why."""
        with self._reading:
            try:
                self.book, self.problem = self.read(), None
            except InputError as error:
                self.book, self.problem = Book(version=1), str(error)
            return self.book

    def read(self) -> Book:
        try:
            return Book.model_validate_json(self.path.read_bytes())
        except FileNotFoundError:
            return Book(version=1)
        except OSError as error:
            fix = "it must belong to the service's user; use sudo to change it"
            raise InputError(f"{self.path}: cannot be read ({error.strerror}); {fix}") from error
        except ValidationError:  # whose own message would quote the file
            fix = "move it away and set the passwords and tokens again"
            raise InputError(f"{self.path}: is damaged, or from a later version; {fix}") from None

    def set_password(self, name: str, role: Role, password: str) -> None:
        if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
            raise InputError(f"A password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters.")
        salt = secrets.token_hex(16)
        account = Account(name=checked(name), role=role, digest=_scrypt(password, salt), salt=salt)
        self._replace("passwords", name, account)

    def add_token(self, name: str, role: Role) -> str:
        """It replaces any token of that name, and cannot be shown again."""
        token = f"fb_{secrets.token_urlsafe(32)}"
        self._replace("tokens", name, Account(name=checked(name), role=role, digest=token_digest(token)))
        return token

    def remove(self, kind: Kind, name: str) -> None:
        self._replace(kind, name, None)

    def _replace(self, kind: Kind, name: str, account: Account | None) -> None:
        try:
            with self._turn() as folder:
                book = self.read()
                others = [each for each in getattr(book, kind) if each.name != name]
                if account is None and not book.named(kind, name):
                    names = ", ".join(each.name for each in others) or "none"
                    raise InputError(f"{self.path}: {name} is not among the {kind}. There are: {names}.")
                setattr(book, kind, [*others, account] if account else others)
                self._write(book, folder)
        except OSError as error:
            fix = "use sudo, or name another folder with --data"
            raise InputError(f"{self.path}: cannot be written ({error.strerror}); {fix}") from error

    @contextmanager
    def _turn(self) -> Iterator[int]:
        """Two changes at once must not lose one. The folder is locked, since the file gets replaced."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        folder = os.open(self.path.parent, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX)
            yield folder
        finally:
            os.close(folder)

    def _write(self, book: Book, folder: int) -> None:
        # Private from its first byte, and under a new name: root writes here in another user's folder.
        descriptor, partial = tempfile.mkstemp(dir=self.path.parent, prefix=f".{FILE_NAME}.")
        try:
            with os.fdopen(descriptor, "w") as file:
                if os.geteuid() == 0:
                    owner = os.fstat(folder)
                    os.fchown(descriptor, owner.st_uid, owner.st_gid)
                file.write(book.model_dump_json(indent=1))
                file.flush()
                os.fsync(descriptor)
            Path(partial).replace(self.path)
        finally:
            Path(partial).unlink(missing_ok=True)
        os.fsync(folder)


def checked(name: str) -> str:
    if not re.fullmatch(r"\w[\w.@-]{0,39}", name):
        raise InputError(f"{name!r} cannot be a name: use up to 40 letters, digits, dots, dashes or @.")
    return name


def token_digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="surrogatepass")).hexdigest()


def _scrypt(password: str, salt: str) -> str:
    # Keyboards differ in how they compose an accent.
    typed = unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")
    return hashlib.scrypt(typed, salt=salt.encode(), n=2**14, r=8, p=SCRYPT_PASSES, dklen=32).hex()
