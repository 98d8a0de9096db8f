#![cfg(feature = "ssr")]
pub const IDLE_MINUTES: i64 = 60;
pub const UPLOAD_PATHS: [&str; 1] = ["/files"];
#[derive(Clone)]
pub struct RequestId(pub String);
pub enum Audience {
    Societies,
    Publishers,
    ThirdParties,
}
pub struct Portal {
    pub registry: registry::Registry,
    pub public_url: String,
    pub has_islands: bool,
    pub formats: Vec<(Audience, String)>,
}
pub fn router(_: Portal) -> axum::Router {
    axum::Router::new()
}
