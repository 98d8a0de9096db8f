//! The `iswc` program, tried from outside as its users meet it.

mod allowances;
mod backup;
mod cli;
mod demo;
mod file_queue;
mod foreign_database;
mod hosted;
mod imports;
mod limits;
mod mail;
mod manual;
mod openapi;
mod overload;
mod partners;
mod private_database;
mod replica;
mod rest;
mod serving;
mod sftp;
mod sftp_clients;
mod sheets_and_cwr;
mod support;
mod upgrade;
