//! Signing in, a user's own account, and the users, keys and SFTP accounts that they manage.

mod key_table;
mod keys;
mod my_keys;
mod own_account;
mod owner;
mod password_links;
mod second_factor;
mod sftp_accounts;
mod sign_in;
mod users;

pub use keys::KeysPage;
pub use my_keys::{KeyRequestTable, MyKeysPage, plan_text};
pub use own_account::AccountPage;
pub use password_links::{ChoosePasswordPage, ResetPasswordPage, SignUpPage};
pub use second_factor::SecondFactorPage;
pub use sftp_accounts::SftpAccountsPage;
pub use sign_in::{CodePage, SignInPage};
pub use users::UsersPage;
