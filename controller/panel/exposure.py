"""Where and how the panel listens, and by which names it may be called."""

import re
import ssl
from ipaddress import ip_address
from typing import NamedTuple

from controller.site.panel import PanelSettings, is_address

LOOPBACK = "127.0.0.1"
HOST_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+))(?::[0-9]{1,5})?")


class Exposure(NamedTuple):
    host: str
    secure: bool
    problem: str | None = None


def is_loopback(host: str) -> bool:
    return host == "localhost" or (is_address(host) and ip_address(_plain(host)).is_loopback)


def _plain(host: str) -> str:
    """One spelling for each name and address. An IPv6 socket shows an IPv4 address with a prefix."""
    if not is_address(host):
        return host.lower().removesuffix(".")
    address = ip_address(host)
    return str(getattr(address, "ipv4_mapped", None) or address)


def decide(settings: PanelSettings, has_password: bool) -> Exposure:
    """Whatever is missing, the screen at the plant is still served, and the network is not."""
    host = LOOPBACK if settings.host == "localhost" else settings.host
    try:
        secure = tls_context(settings) is not None
    except OSError as error:
        cause = "they are no PEM pair without a passphrase" if isinstance(error, ssl.SSLError) else error
        problem = (
            f"panel.certificate_file and key_file cannot be used ({cause}), so only this machine is served"
        )
        return Exposure(LOOPBACK, False, problem)
    if not (has_password or is_loopback(host)):
        problem = (
            f"serving {host} needs a password, so only this machine is served; run `forebay password NAME`"
        )
        return Exposure(LOOPBACK, secure, problem)
    return Exposure(host, secure)


def tls_context(settings: PanelSettings) -> ssl.SSLContext | None:
    if settings.certificate_file is None:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    # With no password given, OpenSSL would wait for one at the terminal.
    context.load_cert_chain(settings.certificate_file, settings.key_file, password="")
    return context


def is_own_host(header: str, arrived_at: str, settings: PanelSettings) -> bool:
    """A foreign name that resolves to this machine is how a web page would get at the panel."""
    if not (found := HOST_HEADER.fullmatch(header.lower())):
        return False
    host = _plain(found[1] or found[2])
    return is_loopback(host) or host in map(_plain, (arrived_at, *settings.hostnames))


def url_of(exposure: Exposure, port: int) -> str:
    """One that works on this machine."""
    host = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(_plain(exposure.host), exposure.host)
    return f"{'https' if exposure.secure else 'http'}://{f'[{host}]' if ':' in host else host}:{port}/"
