"""The site file's `panel`."""

from dataclasses import dataclass

from controller.site.fields import Section, setting


@dataclass(frozen=True, kw_only=True)
class PanelSettings(Section):
    """The operator's panel and the HTTP API."""

    enabled: bool = setting("Whether to serve it", True)
    host: str = setting("The address to listen on. Any but loopback needs a password", "127.0.0.1")
    port: int = setting("0 picks a free one", 8080, ge=0, le=65535)
