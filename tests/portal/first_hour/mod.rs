//! What a webmaster gets wrong in the first hour, and what Parvis makes of it.

mod logo;
mod pages;
mod settings;
