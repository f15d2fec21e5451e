//! Gathers the weights that a file gives its vertices, and sees to it that each has just one.

use std::borrow::Cow;

use hypercover_graph::{Decimal, Instance, Vertex};

use crate::error::{Fault, quoted};
use crate::reader::{Reader, Weighing};

/// A weight as it stands in a file.
pub(crate) struct Entry<'a> {
    pub place: &'a str,
    pub vertex: Vertex,
    /// `None` where the vertex is declared without one.
    pub text: Option<Cow<'a, str>>,
}

impl Reader<'_> {
    /// Whether a parser need collect the weights of its own file.
    pub fn wants_weights(&self) -> bool {
        self.options.weighing != Weighing::Ignored && self.options.weight_file.is_none()
    }

    /// Gives `instance` the weights of its own file, or says that they are ignored. `header` is the
    /// place to blame for a vertex that has no entry.
    pub fn weigh(
        &mut self,
        instance: &mut Instance,
        header: &str,
        entries: Result<Vec<Entry>, Fault>,
    ) -> Result<(), Fault> {
        if self.wants_weights() {
            let weights = entries.and_then(|all| self.collect_weights(instance, header, all));
            let advise = |fault: Fault| match self.options.weighing {
                Weighing::IfPresent => {
                    Fault { cause: fault.cause + "; --unweighted ignores the weights", ..fault }
                }
                _ => fault,
            };
            instance.weights = Some(weights.map_err(advise)?);
            self.tell("its weights count");
        } else {
            self.tell("its own weights are ignored");
        }
        Ok(())
    }

    pub fn collect_weights(
        &mut self,
        instance: &Instance,
        header: &str,
        entries: Vec<Entry>,
    ) -> Result<Vec<Decimal>, Fault> {
        let default = self.options.default_weight.as_ref();
        let complaint = |place, v, what: &str| {
            Fault::at(place, format!("vertex {} has {what}", quoted(&instance.names.of(v))))
        };
        let lacking = |place, v, what: &str| {
            complaint(place, v, &format!("{what} (--default-weight gives it one)"))
        };
        let mut weights: Vec<Option<Decimal>> =
            vec![None; instance.names.count().unwrap_or(instance.graph.vertex_count())];
        for Entry { place, vertex, text } in entries {
            let text = text.as_deref().map(str::trim).filter(|text| !text.is_empty());
            match (text.map(|text| (text, text.parse::<Decimal>())), &weights[vertex as usize]) {
                (Some((_, Ok(weight))), None) => weights[vertex as usize] = Some(weight),
                (Some((_, Ok(weight))), Some(first)) if default.is_some() && weight == *first => {}
                (Some((_, Ok(weight))), Some(first)) => {
                    let what = format!("a second weight, {weight} after {first}");
                    return Err(complaint(place, vertex, &what));
                }
                _ if default.is_some() => {}
                (Some((text, Err(cause))), _) => {
                    let what = format!("the weight {}, which is {cause}", quoted(text));
                    return Err(lacking(place, vertex, &what));
                }
                (None, _) => return Err(lacking(place, vertex, "no weight")),
            }
        }
        let mut unweighed = (0..).zip(&weights).filter(|(_, weight)| weight.is_none());
        if let Some((first, _)) = unweighed.next() {
            let default = default.ok_or_else(|| lacking(header, first, "no weight"))?;
            self.tell(format!(
                "vertices without a readable weight get {default}: {} of them, the first {}",
                1 + unweighed.count(),
                quoted(&instance.names.of(first))
            ));
        }
        Ok(weights
            .into_iter()
            .map(|weight| weight.or_else(|| default.cloned()).unwrap_or_default())
            .collect())
    }
}
