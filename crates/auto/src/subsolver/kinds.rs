//! The subsolvers there are, and which of them a part gets.

use serde::{Deserialize, Serialize};

use super::census::Census;
use super::clustering::Clustering;
use super::counting::Counting;
use super::covering::Covering;
use super::narrowing::Narrowing;
use super::proving::{Forecast, Proving};
use super::relaxing::Relaxing;
use super::technique::Technique;
use super::tightening::Tightening;
use super::transversal::Traversing;
use crate::model::{Form, Role};
use crate::settings::ProofEffort;
use crate::slice::{Phase, Slice};

#[derive(Serialize, Deserialize)]
pub(super) enum Subsolver {
    Census(Box<Census>),
    Transversal(Box<Traversing>),
    Counting(Box<Counting>),
    Relaxing(Box<Relaxing>),
    Proving(Box<Proving>),
    Narrowing(Box<Narrowing>),
    Covering(Box<Covering>),
    Clustering(Box<Clustering>),
    Tightening(Tightening),
}

impl Subsolver {
    pub fn suited_to(slice: &Slice) -> Vec<Self> {
        let settings = &slice.context.settings;
        if let Form::Periphery(_) = slice.part.form {
            return vec![Self::Census(Box::default())];
        } else if !settings.local_search || slice.post.phase == Phase::Climbing {
            return Vec::new();
        }
        let (is_piece, proves) =
            (slice.part.role == Role::Piece, settings.proof != ProofEffort::Never);
        let mut subsolvers = vec![Self::Transversal(Box::default())];
        subsolvers.extend(is_piece.then(|| Self::Relaxing(Box::default())));
        if proves {
            subsolvers.extend([Self::Counting(Box::default()), Self::Proving(Box::default())]);
        }
        if is_piece && proves {
            subsolvers.extend([
                Self::Narrowing(Box::default()),
                Self::Covering(Box::default()),
                Self::Clustering(Box::default()),
                Self::Tightening(Tightening::default()),
            ]);
        }
        subsolvers
    }

    pub fn technique(&mut self) -> &mut dyn Technique {
        match self {
            Self::Census(census) => &mut **census,
            Self::Transversal(traversing) => &mut **traversing,
            Self::Counting(counting) => &mut **counting,
            Self::Relaxing(relaxing) => &mut **relaxing,
            Self::Proving(proving) => &mut **proving,
            Self::Narrowing(narrowing) => &mut **narrowing,
            Self::Covering(covering) => &mut **covering,
            Self::Clustering(clustering) => &mut **clustering,
            Self::Tightening(tightening) => tightening,
        }
    }

    pub fn task(&self) -> &'static str {
        match self {
            Self::Census(_) => "neighbourhoods",
            Self::Transversal(traversing) => traversing.task(),
            Self::Counting(_) => "clause learning",
            Self::Relaxing(_) => "matching",
            Self::Proving(proving) => proving.task(),
            Self::Narrowing(_) => "dynamic programming",
            Self::Covering(_) => "fractional cover",
            Self::Clustering(_) => "clusters",
            Self::Tightening(_) => "partition",
        }
    }

    pub fn forecast(&self) -> Option<Forecast> {
        if let Self::Proving(proving) = self { proving.forecast() } else { None }
    }
}
