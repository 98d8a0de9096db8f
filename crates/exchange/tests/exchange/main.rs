mod json;
mod table;
mod text;
