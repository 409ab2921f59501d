//! Turns an order into a file, or into what the clipboard takes.

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

use egui::{ColorImage, Context};

use super::app::App;
use super::calls::{LOOSE, Listing, Request};
use super::order::{Order, Picture, What, Which};
use super::session::View;
use super::settings::Settings;
use super::theme;
use crate::analysis::flows::{Folding, Network};
use crate::analysis::tree::{Recipe, Sequences, Tree};
use crate::base::time::Span;
use crate::capture::{FileFormat, Input};
use crate::draw::ladder::{self, Ladder};
use crate::draw::media::{self, Tracks};
use crate::draw::overview::Overview;
use crate::draw::{Clock, Drawing, Palette, graph, tree};
use crate::export::table::{Sheet, TableFormat};
use crate::export::{Document, Excerpt, ExportError, ImageFormat, LadderFormat, clipboard_pixels, write_file};
use crate::media::StreamId;
use crate::model::Notes;
use crate::query::Field;
use crate::record::{CallId, RecordId};

/// What the user should know about an export that worked.
pub type Outcome = Result<Vec<String>, Box<dyn Error>>;

type GraphAsShown = Box<dyn FnOnce(&[CallId], &Clock, &Palette) -> Option<Drawing> + Send>;

/// All that an export takes from the window, so that it can be made off the window's thread.
pub struct Export {
    order: Order,
    /// The selection at first, and then what the order names.
    excerpt: Excerpt,
    list: Request,
    leg: Option<RecordId>,
    inputs: Vec<Input>,
    notes: Notes,
    settings: Settings,
    clock: Clock,
    palette: &'static Palette,
    ladder: ladder::Options,
    graph: Option<GraphAsShown>,
    tree: Recipe,
    /// The calls whose paths stand out in the tree.
    marked: Vec<CallId>,
}

impl Export {
    pub fn of(app: &App, ctx: &Context, order: Order) -> Option<Export> {
        let ((session, workspace), settings) = (app.open.as_ref()?, &app.settings);
        let (model, clock, palette) =
            (&*session.columns.model, Clock::new(settings.time), theme::palette_of(ctx.theme()));
        let selected = Excerpt::of(session.cast.clone(), session.joined.setup.clone(), session.place.calls.clone());
        let sip = session.place.message.filter(|&id| model.message(id).summary.sip().is_some());
        Some(Export {
            order,
            excerpt: Excerpt { streams: session.streams(), ..selected },
            list: Request::in_session(session, settings),
            leg: sip.map(|id| model.placement(id).record),
            inputs: session.inputs.clone(),
            notes: session.notes.clone(),
            settings: settings.clone(),
            clock,
            palette,
            ladder: session.ladder_options(),
            tree: session.tree.clone(),
            marked: session.place.calls.clone(),
            graph: workspace
                .graph
                .exporter()
                .filter(|_| session.place.view == View::Graph)
                .map(|draw| Box::new(draw) as GraphAsShown),
        })
    }

    pub fn save(mut self, path: &Path) -> Outcome {
        let mut notes = self.prepare()?;
        let bytes = match self.order.what {
            What::Picture(Picture::Ladder) => {
                LadderFormat::of(path)?.encode(&self.ladder()?, &self.clock, self.settings.colouring, self.palette)?
            }
            What::Picture(picture) => ImageFormat::of(path)?.encode(&self.drawing(picture)?)?,
            _ => {
                notes.extend(self.document(Some(path))?.save(&self.excerpt, path, &self.inputs)?);
                return Ok(notes);
            }
        };
        write_file(path, &bytes, &self.inputs)?;
        Ok(notes)
    }

    /// A drawing goes as a picture, and a table with tabs between its cells.
    pub fn copy(mut self, ctx: &Context) -> Outcome {
        let mut notes = self.prepare()?;
        if let What::Picture(picture) = self.order.what {
            let pixels = clipboard_pixels(&self.drawing(picture)?)?;
            let size = [pixels.width(), pixels.height()].map(|side| side as usize);
            ctx.copy_image(ColorImage::from_rgba_premultiplied(size, pixels.data()));
        } else {
            let mut text = Vec::new();
            notes.extend(self.document(None)?.write(&self.excerpt, &[], &mut text)?);
            ctx.copy_text(String::from_utf8(text)?);
        }
        Ok(notes)
    }

    fn prepare(&mut self) -> Outcome {
        let (cast, setup) = (self.excerpt.cast.clone(), self.excerpt.setup.clone());
        let (model, is_call_list) = (cast.model(), self.order.what == What::CallList);
        let (mut calls, loose): (Vec<CallId>, Vec<StreamId>) = match self.order.which {
            Which::Selected => (self.excerpt.calls.clone(), self.excerpt.streams.clone()),
            Which::Listed => match Listing::make(cast.columns.clone(), self.list.clone())? {
                listing if listing.scope == LOOSE && self.list.pick.is_none() => (Vec::new(), listing.loose),
                listing => (listing.rows, Vec::new()),
            },
            Which::All => {
                ((0..model.calls.len()).map(CallId::at).collect(), model.media.streams.iter().map(|it| it.id).collect())
            }
        };
        if !is_call_list {
            calls.sort_unstable();
        }
        self.excerpt = Excerpt::of(cast.clone(), setup, calls);
        self.excerpt.streams.extend(loose.into_iter().filter(|&id| model.media[id].call().is_none()));
        if self.excerpt.calls.is_empty() && self.excerpt.streams.is_empty() {
            return Err(ExportError::Nothing("call").into());
        } else if !self.order.anonymise {
            return Ok(Vec::new());
        } else if self.order.what == What::Picture(Picture::Tree) && self.tree.sampling().compared.is_some() {
            return Err(ExportError::AnonymisedComparison.into());
        }
        let cleaned = self.excerpt.anonymised()?;
        self.leg = self.leg.and_then(|leg| cleaned.record(leg));
        self.marked = self.marked.iter().filter_map(|&call| cleaned.call(call)).collect();
        // These know lifelines by their true addresses, and legs by their old numbers.
        (self.ladder.arrangement, self.ladder.hidden_legs, self.graph) = Default::default();
        self.ladder.notes = Notes::default();
        self.excerpt = cleaned.excerpt;
        Ok(cleaned.notes)
    }

    /// With no path, for the clipboard.
    fn document(&self, path: Option<&Path>) -> Result<Document, ExportError> {
        let table = |sheet| Ok(Document::Table(sheet, path.map_or(Ok(TableFormat::Tabs), TableFormat::of)?));
        match self.order.what {
            What::Capture => path.and_then(FileFormat::of).map(Document::Capture).ok_or_else(|| {
                ExportError::UnknownFormat(path.unwrap_or(Path::new("")).display().to_string(), ".pcapng or .pcap")
            }),
            What::Report => Ok(Document::Report { notes: self.notes.clone(), clock: self.clock.clone() }),
            What::Database => Ok(Document::Database),
            What::Scenario(side) => Ok(Document::Scenario { leg: self.leg, side }),
            What::CallList => {
                table(Sheet::CallList(self.settings.columns.iter().filter_map(|it| Field::named(it)).collect()))
            }
            What::Table(rows) => table(Sheet::Of(rows)),
            What::Audio | What::Picture(_) => Err(ExportError::Nothing("document")),
        }
    }

    fn ladder(&self) -> std::io::Result<Ladder> {
        Ladder::of(&self.excerpt.cast, &self.excerpt.calls, &self.ladder)
    }

    fn drawing(&mut self, picture: Picture) -> Result<Drawing, ExportError> {
        let (Excerpt { cast, calls, streams, .. }, clock, palette) = (&self.excerpt, &self.clock, self.palette);
        Ok(match picture {
            Picture::Ladder => self.ladder()?.drawing(clock, self.settings.colouring, palette),
            Picture::Graph => self.graph.take().and_then(|draw| draw(calls, clock, palette)).unwrap_or_else(|| {
                let figure = graph::Figure::of(Network::of(cast, calls, Folding::Handsets).into(), graph::Size::PAGE);
                graph::drawing(cast, calls, &figure, clock, palette)
            }),
            Picture::Outline => tree::outline::drawing(cast, calls, clock, palette),
            Picture::Tree => {
                let sequences = Sequences::of(&cast.columns, calls, &self.tree.sampling())?;
                tree::drawing(&Tree::grow(sequences.into(), &self.tree), &self.tree, &self.marked, palette)
            }
            Picture::Overview => {
                let limit = Span::from_millis(self.settings.slow_limit_ms.into());
                Overview::of(cast, calls, limit, clock)?.drawing(palette)
            }
            Picture::Media if streams.is_empty() => return Err(ExportError::Nothing("media")),
            Picture::Media => {
                let tracks = Arc::new(Tracks::of(cast.columns.model.clone(), cast.names(), calls, streams));
                media::Sheet::new(tracks, cast.model().media.buffer).drawing(clock, self.settings.other_scores, palette)
            }
        })
    }
}
