"""What every request passes before any route sees it: its Host, its Origin and its size."""

import anyio
from fastapi import HTTPException, Request
from fastapi.responses import JSONResponse
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from controller.panel.exposure import is_own_host
from controller.site.panel import PanelSettings

MOST_BODY_BYTES = 4096
BODY_S = 10.0
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'; object-src 'none'",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def bearer_token(request: Request) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


class Guard:
    def __init__(self, app: ASGIApp, settings: PanelSettings) -> None:
        self.app, self.settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        request = Request(scope, receive)
        try:
            self._check(request)
            unread: list[Message] = [{"type": "http.request", "body": await _body(request)}]
        except HTTPException as error:
            refusal = JSONResponse({"error": error.detail}, error.status_code, {"Connection": "close"})
            return await refusal(scope, receive, send_with_headers)
        except ClientDisconnect:
            return None

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        return await self.app(scope, receive_again, send_with_headers)

    def _check(self, request: Request) -> None:
        host = request.headers.get("host", "").lower()
        if not is_own_host(host, request.scope["server"][0], self.settings):
            raise HTTPException(421, "The panel is not known by that name. Add it to panel.hostnames.")
        # A proxy in front may speak HTTPS where the panel does not.
        own = (f"https://{host}", f"{request.scope['scheme']}://{host}")
        if request.headers.get("origin", own[0]).lower() not in own:
            raise HTTPException(403, "Requests from another site's pages are refused.")
        marked = request.headers.get("x-forebay") == "1" or bearer_token(request) is not None
        if request.method not in ("GET", "HEAD") and not marked:
            raise HTTPException(403, "Send the header X-Forebay: 1, or a bearer token.")


async def _body(request: Request) -> bytes:
    """Counted as it comes, since a chunked body declares no length."""
    body = b""
    with anyio.move_on_after(BODY_S):
        async for chunk in request.stream():
            body += chunk
            if len(body) > MOST_BODY_BYTES:
                raise HTTPException(413, f"A request may hold {MOST_BODY_BYTES} bytes at most.")
        return body
    raise HTTPException(408, "The request took too long to arrive.")
