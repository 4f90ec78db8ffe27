//! One builder for each kind of page, and the choice between the two renderers.

mod embed_code;
mod event;
mod list;
mod map;
mod month;
mod simple;
mod venues;

use minijinja::Value;

pub use embed_code::embed_code;
pub use event::event;
pub use list::{cards, list, preview};
pub use map::{map, map_data};
pub use month::month;
pub use simple::{Problem, error, static_page};
pub use venues::{venue, venues};

use super::RenderContext;
use crate::error::{Result, error};

/// A template with its variables.
pub trait Page {
    fn template(&self) -> &'static str;
    fn built_in(&self) -> askama::Result<String>;
    /// For minijinja, with `labels` as `t`.
    fn variables(&self, labels: Value) -> Value;
    fn data(&self) -> serde_json::Value;
}

/// `None` is a page that does not exist.
pub type Built<'a> = Option<Box<dyn Page + 'a>>;

/// Declares a page, whose template sees `t`, `site`, `page` and the variables listed.
macro_rules! page {
    ($name:ident, $template:tt, { $($variable:ident: $type:ty),* }) => {
        #[derive(askama::Template, serde::Serialize)]
        #[template(path = $template)]
        struct $name<'a> {
            #[serde(skip)]
            t: &'a $crate::theme::Labels,
            site: $crate::view::parts::SiteView<'a>,
            page: $crate::view::parts::Head<'a>,
            $($variable: $type,)*
        }

        impl<'a> $name<'a> {
            fn boxed(
                context: &$crate::view::RenderContext<'a>,
                page: $crate::view::parts::Head<'a>,
                ($($variable,)*): ($($type,)*),
            ) -> Box<dyn $crate::view::pages::Page + 'a> {
                let site = $crate::view::parts::SiteView::new(context, page.kind);
                Box::new(Self { t: &context.locale.labels, site, page, $($variable,)* })
            }
        }

        impl $crate::view::pages::Page for $name<'_> {
            fn template(&self) -> &'static str {
                $template
            }

            fn built_in(&self) -> askama::Result<String> {
                let mut html = String::with_capacity($crate::view::pages::USUAL_PAGE_BYTES);
                askama::Template::render_into(self, &mut html).map(|()| html)
            }

            fn variables(&self, labels: minijinja::Value) -> minijinja::Value {
                use minijinja::value::{Serde, Value};
                Value::from_pairs([
                    ("t", labels),
                    ("site", Value::from(Serde(&self.site))),
                    ("page", Value::from(Serde(&self.page))),
                    $((stringify!($variable), Value::from(Serde(&self.$variable))),)*
                ])
            }

            fn data(&self) -> serde_json::Value {
                serde_json::json!(self)
            }
        }
    };
}
use page;

const USUAL_PAGE_BYTES: usize = 60 * 1024;

/// The page through the theme's templates, if it uses any.
pub fn themed(context: &RenderContext, page: &dyn Page) -> Option<Result<String>> {
    let overrides = context.theme.overrides.as_ref().filter(|overrides| overrides.affects(page.template()))?;
    Some(overrides.render(page.template(), page.variables(overrides.labels(context.options.lang))))
}

/// A theme that fails costs its look, not the page, except under `--dev`.
pub fn render(context: &RenderContext, page: &dyn Page) -> Result<String> {
    match themed(context, page) {
        Some(Err(fault)) if !context.theme.is_dev => {
            tracing::error!("The theme failed, so the built-in {} is served. {fault}", page.template());
        }
        Some(rendered) => return rendered,
        None => {}
    }
    page.built_in().map_err(|cause| error!("{} cannot be rendered: {cause}.", page.template()))
}

/// What the page's template sees.
pub fn data(context: &RenderContext, page: &dyn Page) -> serde_json::Value {
    let mut data = page.data();
    data["t"] = serde_json::json!(context.locale.plain);
    data
}
