//! What a webmaster gets wrong in the first hour, and what Parvis makes of it.

mod french;
mod init;
mod logo;
mod pages;
mod settings;
