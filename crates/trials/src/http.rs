//! A keep-alive HTTP/1.1 client that does as little as it can, since it shares its cores with the
//! server.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

pub struct Reply {
    pub status: u16,
    pub has_retry_after: bool,
    pub body: String,
}

impl Reply {
    /// The body, if the status is this one.
    pub fn require(self, status: u16) -> Result<String> {
        ensure!(
            self.status == status,
            "expected {status}, got {}: {:.300}",
            self.status,
            self.body
        );
        Ok(self.body)
    }
}

pub struct Client {
    port: u16,
    headers: String,
    /// The header that returns the last cookie that was set, if any.
    cookie: String,
    connection: Option<BufReader<TcpStream>>,
}

impl Client {
    pub fn new(port: u16, key: &str) -> Self {
        let mut headers = format!("Host: 127.0.0.1:{port}\r\n");
        if !key.is_empty() {
            headers += &format!("Ocp-Apim-Subscription-Key: {key}\r\n");
        }
        Self {
            port,
            headers,
            cookie: String::new(),
            connection: None,
        }
    }

    pub fn get(&mut self, target: &str) -> Result<Reply> {
        self.send("GET", target, "")
    }

    pub fn send(&mut self, method: &str, target: &str, json: &str) -> Result<Reply> {
        self.exchange(method, target, "application/json", json)
    }

    pub fn post_form(&mut self, target: &str, form: &str) -> Result<Reply> {
        self.exchange("POST", target, "application/x-www-form-urlencoded", form)
    }

    /// Sends once. After a failure, the next call connects anew.
    fn exchange(
        &mut self,
        method: &str,
        target: &str,
        media_type: &str,
        body: &str,
    ) -> Result<Reply> {
        let mut connection = self.connection.take().map_or_else(|| self.connect(), Ok)?;
        let about_body = match body.len() {
            0 => String::new(),
            length => format!("Content-Type: {media_type}\r\nContent-Length: {length}\r\n"),
        };
        let request = [
            method,
            " ",
            target,
            " HTTP/1.1\r\n",
            &self.headers,
            &self.cookie,
            &about_body,
            "\r\n",
            body,
        ]
        .concat();
        connection.get_mut().write_all(request.as_bytes())?;

        let mut line = String::with_capacity(128);
        let status = read_line(&mut connection, &mut line)?
            .get(9..12)
            .context("no status line")?
            .parse()?;
        let (mut length, mut is_chunked, mut closes, mut has_retry_after) =
            (0, false, false, false);
        while let Some((name, value)) = read_line(&mut connection, &mut line)?.split_once(": ") {
            match name {
                "content-length" => length = value.parse()?,
                "transfer-encoding" => is_chunked = true,
                "connection" => closes = value == "close",
                "retry-after" => has_retry_after = true,
                "set-cookie" => {
                    let cookie = value.split(';').next().unwrap_or_default();
                    self.cookie = format!("Cookie: {cookie}\r\n");
                }
                _ => {}
            }
        }
        let mut body = vec![0; length];
        connection.read_exact(&mut body)?;
        while is_chunked {
            let (start, size) = (
                body.len(),
                usize::from_str_radix(read_line(&mut connection, &mut line)?, 16)?,
            );
            body.resize(start + size, 0);
            connection.read_exact(&mut body[start..])?;
            read_line(&mut connection, &mut line)?;
            is_chunked = size > 0;
        }
        self.connection = Some(connection).filter(|_| !closes);
        Ok(Reply {
            status,
            has_retry_after,
            body: String::from_utf8(body)?,
        })
    }

    fn connect(&self) -> Result<BufReader<TcpStream>> {
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port))?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(Duration::from_secs(60)))?;
        Ok(BufReader::with_capacity(64 * 1024, stream))
    }
}

/// Without its line end, and with a header's name in lower case.
fn read_line<'a>(connection: &mut impl BufRead, line: &'a mut String) -> Result<&'a str> {
    line.clear();
    connection.read_line(line)?;
    let name_length = line.find(':').unwrap_or_default();
    line[..name_length].make_ascii_lowercase();
    line.strip_suffix("\r\n").context("the connection closed")
}
