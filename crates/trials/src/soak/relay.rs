//! The network between the clients and the server, which can be cut. Its threads end with the
//! program.

use std::io;
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, Weak};
use std::thread;

pub struct Relay {
    pub port: u16,
    open: Arc<Mutex<Vec<Weak<TcpStream>>>>,
}

impl Relay {
    pub fn to(server_port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let relay = Self {
            port: listener.local_addr()?.port(),
            open: Arc::default(),
        };
        let open = relay.open.clone();
        thread::spawn(move || {
            for client in listener.incoming().flatten().map(Arc::new) {
                let Ok(server) =
                    TcpStream::connect((Ipv4Addr::LOCALHOST, server_port)).map(Arc::new)
                else {
                    continue;
                };
                open.lock()
                    .expect("the relay does not panic")
                    .push(Arc::downgrade(&client));
                forward(client.clone(), server.clone());
                forward(server, client);
            }
        });
        Ok(relay)
    }

    pub fn cut(&self) {
        for client in self
            .open
            .lock()
            .expect("the relay does not panic")
            .drain(..)
            .filter_map(|open| open.upgrade())
        {
            client.shutdown(Shutdown::Both).ok();
        }
    }
}

fn forward(from: Arc<TcpStream>, to: Arc<TcpStream>) {
    thread::spawn(move || {
        to.set_nodelay(true).ok();
        io::copy(&mut &*from, &mut &*to).ok();
        to.shutdown(Shutdown::Both).ok();
    });
}
