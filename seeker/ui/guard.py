"""Who may be answered. The pages start code, so no other site or user may reach them."""

import secrets

from flask import Flask, Response, request

_HEADERS = {
    # Plotly styles its drawings inline, and saves them as pictures through blob: addresses.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def guard(app: Flask, token: str, port: int) -> None:
    # Browsers share cookies between ports, so each server has a name of its own.
    cookie = f"seeker-{port}"
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def is_token(text: str | None) -> bool:
        return secrets.compare_digest((text or "").encode(errors="replace"), token.encode())

    def refusal() -> str | None:
        host = request.headers.get("Host", "").lower()
        if host not in hosts:
            return f"This server answers only at 127.0.0.1:{port} and localhost:{port}."
        foreign = "This server does not answer requests from other sites."
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return foreign
        if is_token(request.args.get("token")):
            return None
        if request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin"):
            return foreign
        if not is_token(request.cookies.get(cookie)):
            return "Open the whole address that `seeker ui` printed, with its token."
        return None

    @app.before_request
    def refuse() -> Response | None:
        return Response(reason, 403, mimetype="text/plain") if (reason := refusal()) else None

    @app.after_request
    def secure(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        if is_token(request.args.get("token")) and not refusal():
            response.set_cookie(cookie, token, httponly=True, samesite="Strict")
        return response
