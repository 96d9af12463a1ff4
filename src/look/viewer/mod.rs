//! The web server of `kiwic view`: one page and the answers to its questions, on loopback only.

mod answers;
mod parcel;
mod query;
mod server;

use std::net::{Ipv4Addr, TcpListener};

use hyper::header::HOST;
use hyper::{Method, StatusCode};
use kiwic_emit::Image;

use self::answers::Answers;
use self::query::Query;
use self::server::{Reply, Request};
use super::render::fonts::Face;
use crate::{Error, ErrorKind};

/// The files of the page. Nothing is ever served from the disk.
fn file(path: &str) -> Option<Reply> {
    const SCRIPT: &str = "text/javascript; charset=utf-8";
    let (content_type, body): (_, &[u8]) = match path {
        "/" => (
            "text/html; charset=utf-8",
            include_bytes!("page/index.html"),
        ),
        "/viewer.css" => ("text/css; charset=utf-8", include_bytes!("page/viewer.css")),
        "/viewer.js" => (SCRIPT, include_bytes!("page/viewer.js")),
        "/camera.js" => (SCRIPT, include_bytes!("page/camera.js")),
        "/gestures.js" => (SCRIPT, include_bytes!("page/gestures.js")),
        "/panel.js" => (SCRIPT, include_bytes!("page/panel.js")),
        "/search.js" => (SCRIPT, include_bytes!("page/search.js")),
        "/icon.svg" => ("image/svg+xml", include_bytes!("page/icon.svg")),
        "/regular.ttf" => ("font/ttf", Face::Regular.file()),
        "/bold.ttf" => ("font/ttf", Face::Bold.file()),
        "/italic.ttf" => ("font/ttf", Face::Italic.file()),
        _ => return None,
    };
    Some(Reply::of(content_type, body))
}

/// A site that points its own name at 127.0.0.1 still sends that name. The port is not compared,
/// so that the viewer works through a tunnel.
fn is_loopback(host: &str) -> bool {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };
    ["127.0.0.1", "localhost", "[::1]"]
        .iter()
        .any(|own| name.eq_ignore_ascii_case(own))
}

pub(crate) struct Viewer<'a> {
    listener: TcpListener,
    port: u16,
    answers: Answers<'a>,
}

impl<'a> Viewer<'a> {
    /// Listens on `port`, or on a free one if that is 0. `name` is the page's title.
    pub fn bind(image: &'a Image, name: &str, port: u16) -> Result<Self, Error> {
        let answers = Answers::new(image, name)?;
        let failed = |cause: std::io::Error| {
            Error::machine(format!(
                "cannot listen on 127.0.0.1:{port}: {cause}; --port 0 takes any free port"
            ))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let port = listener.local_addr().map_err(failed)?.port();
        Ok(Self {
            listener,
            port,
            answers,
        })
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Returns only if the machine cannot run the server.
    pub fn serve(&self) -> Error {
        let Err(cause) = server::run(&self.listener, |request| self.reply(request));
        Error::machine(format!("cannot serve {}: {cause}", self.url()))
    }

    fn reply(&self, request: &Request) -> Reply {
        let hosts: Vec<_> = request.headers.get_all(HOST).iter().collect();
        if !matches!(hosts[..], [host] if host.to_str().is_ok_and(is_loopback)) {
            let reason = format!("the viewer answers only as {}", self.url());
            return Reply::refusal(StatusCode::FORBIDDEN, reason);
        }
        if !matches!(request.method, Method::GET | Method::HEAD) {
            let reason = "the viewer answers only GET and HEAD";
            return Reply::refusal(StatusCode::METHOD_NOT_ALLOWED, reason);
        }
        let (path, query) = (request.uri.path(), request.uri.query().unwrap_or_default());
        let query = Query::new(query);
        let answer = match path {
            "/api/image" => Ok(self.answers.image()),
            "/api/map" => self.answers.map(&query),
            "/api/parcel" => self.answers.parcel(&query),
            "/api/search" => self.answers.search(&query),
            "/api/route" => self.answers.route(&query),
            _ => {
                let missing = || Reply::refusal(StatusCode::NOT_FOUND, "there is no such page");
                return file(path).unwrap_or_else(missing);
            }
        };
        match answer {
            Ok(json) => Reply::of("application/json", json.to_string()),
            Err(error) => match error.kind() {
                ErrorKind::Usage => Reply::refusal(StatusCode::BAD_REQUEST, error),
                ErrorKind::Data => Reply::refusal(StatusCode::UNPROCESSABLE_ENTITY, error),
                ErrorKind::Machine => Reply::refusal(StatusCode::INTERNAL_SERVER_ERROR, error),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_names_of_loopback_are_hosts() {
        for host in [
            "127.0.0.1:8722",
            "LocalHost:9000",
            "localhost",
            "[::1]:80",
            "[::1]",
        ] {
            assert!(is_loopback(host), "{host}");
        }
        for host in [
            "",
            "maps.example:8722",
            "127.0.0.1.example",
            "localhost:80@maps.example",
        ] {
            assert!(!is_loopback(host), "{host}");
        }
    }
}
