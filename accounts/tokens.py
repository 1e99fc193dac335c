"""Bearer tokens: shown once, stored hashed."""

import hashlib
import secrets


def new_token(prefix: str) -> str:
    return f"{prefix}_{secrets.token_urlsafe(32)}"


def digest(token: str) -> str:
    """A fast hash is enough, since a token has 256 random bits."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
